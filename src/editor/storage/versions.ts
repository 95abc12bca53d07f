// When the state of a scene becomes an earlier version, and how long that is kept.

export interface Version {
  /** When the scene came to be so. */
  readonly savedAt: number;
  readonly itemCount: number;
}

const MINUTE = 60e3;
const HOUR = 3600e3;
const DAY = 86_400e3;
const INTERVAL = 2 * MINUTE;
const RECENT_VERSIONS = 20;
const MAX_VERSIONS = 60;

/** Whether `before` is kept when `after` replaces it. `keptAt` is when that last happened. */
export function isWorthKeeping(before: Version, after: Version, keptAt = -Infinity): boolean {
  const isLoss = after.itemCount < before.itemCount / 2;
  return before.itemCount > 0 && (isLoss || after.savedAt - keptAt >= INTERVAL);
}

/** Of versions with the latest first, the most recent stay, then one an hour for a day, and then one a day. */
export function outdatedAmong<T extends Version>(versions: readonly T[], now: number): T[] {
  const periods = new Set<string>();
  return versions.slice(RECENT_VERSIONS).filter(({ savedAt }) => {
    const length = now - savedAt < DAY ? HOUR : DAY;
    const period = `${length} ${Math.floor(savedAt / length)}`;
    return periods.has(period) || RECENT_VERSIONS + periods.add(period).size > MAX_VERSIONS;
  });
}
