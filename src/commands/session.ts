// The state that outlasts a scene: the log, jobs, aliases and preferences. The editor keeps one for all its scenes.

import type { Warn } from '../core/errors.ts';
import type { SceneDocument } from '../document/types.ts';
import { Jobs } from '../core/jobs.ts';
import { Log, warningOf } from '../core/log.ts';
import type { Invocation } from './syntax/parse.ts';
import type { Recording } from './record/recording.ts';
import type { Source, Written } from '../scene/files/source.ts';

export interface Preferences {
  /** As in `de-AT`. */
  language: string;
  distance: string;
  angle: string;
}

export class Session {
  readonly log = new Log();
  readonly jobs = new Jobs(this.log);
  readonly aliases = new Map<string, Invocation>();
  /** By service, and then by the kind of thing: what its last query selected. */
  readonly selectors = new Map<string, Map<string, string>>();
  /** The folders in which scripts are looked for. */
  scriptPaths: readonly string[] = [];
  preferences: Readonly<Preferences> = { language: 'en', distance: 'm', angle: 'deg' };
  /** The macro that is being recorded, or was last. */
  recording?: Recording;
  readonly warn: Warn = (text, details) =>
    this.log.add({ subsystem: 'files', ...warningOf(text, details) });
  /** Runs a JavaScript module anew, and gives its exports. Left out, scripts are refused. */
  importModule?: (source: Source) => Promise<Record<string, unknown>>;
  /** Takes the files that commands write. Left out, they go to the disk. */
  save?: (file: string, content: Written | SceneDocument) => Promise<void>;
}
