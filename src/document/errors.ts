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

export type Warn = (message: string) => void;
