// The six images of a cube map, told apart by the ends of their names.

/** In OpenGL's order: +X, −X, +Y, −Y, +Z, −Z. */
const FACES = [
  'px|posx|right|rt',
  'nx|negx|left|lf',
  'py|posy|top|up',
  'ny|negy|bottom|down|dn',
  'pz|posz|front|ft',
  'nz|negz|back|bk',
];

/** `name` has no folder, hash or extension. */
export function faceOf(name: string): { group: string; face: number } | undefined {
  for (const [face, endings] of FACES.entries()) {
    const match = new RegExp(`^(?:(.*)[-_. ])?(?:${endings})$`, 'is').exec(name);
    if (match) return { group: match[1] ?? '', face };
  }
  return undefined;
}

/** The name that the user knows an asset by. */
export function imageName(path: string): string {
  return path.replace(/^.*\//s, '').replace(/(-[a-z\d]{14})?\.\w+$/, '');
}
