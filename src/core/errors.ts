/** A fault in what the user gave, as opposed to a fault in Rigwire. It is shown without a stack. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The same failure, with the file or line where it happened put in front. */
export function located(place: string, error: unknown): InputError {
  return new InputError(`${place}: ${messageOf(error)}`, { cause: error });
}

/** A user's text inside a message: quoted, on one line, and cut short when long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text);
}

/** More than fits in a message. It goes to the log. */
export interface Details {
  readonly sections: readonly (readonly [heading: string, lines: readonly string[]])[];
  /** Whether nothing is amiss, so that it is no warning. */
  readonly isInfo?: boolean;
}

export type Warn = (message: string, details?: Details) => void;
