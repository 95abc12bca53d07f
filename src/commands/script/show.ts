// Any value, as a console prints it.

const MAX_DEPTH = 4;
const MAX_ENTRIES = 100;
const WIDTH = 80;

export function show(value: unknown, within: readonly object[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return `function ${value.name}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (within.includes(value) || within.length >= MAX_DEPTH) return '…';
  const inner = (entry: unknown): string => show(entry, [...within, value]);
  if ('toJSON' in value && typeof value.toJSON === 'function') return inner(value.toJSON());

  const isList = Symbol.iterator in value;
  const parts: string[] = [];
  for (const entry of isList ? (value as Iterable<unknown>) : Object.entries(value)) {
    if (parts.length === MAX_ENTRIES) {
      parts.push('…');
      break;
    }
    parts.push(
      isList ? inner(entry) : `${(entry as string[])[0]}: ${inner((entry as unknown[])[1])}`,
    );
  }
  const [open, close] = isList ? '[]' : '{}';
  const line = parts.join(', ');
  if (line.length <= WIDTH || (isList && parts.every((part) => part.length < 24)))
    return isList || !line ? open + line + close : `{ ${line} }`;
  return `${open}\n${parts.join(',\n').replace(/^/gm, '  ')}\n${close}`;
}
