// Code that runs on this thread, and is also sent to helper threads as text. That way no bundler can lose
// a file, and nothing needs `eval`.

const sources = new WeakMap<object, string>();

function sourceOfTool(tool: unknown): string {
  return (
    sources.get(tool as object) ?? (typeof tool === 'function' ? `${tool}` : JSON.stringify(tool))
  );
}

/**
 * Gives `make(...tools)`, and remembers how a helper can make the same. `make` may use nothing from outside
 * itself but its tools and the language's globals. A tool is JSON, a function that uses nothing from outside,
 * or another portable value. Each thread has its own copy of the variables of `make`, which suits scratch space.
 */
export function portable<const Tools extends readonly unknown[], Made extends object>(
  make: (...tools: Tools) => Made,
  ...tools: Tools
): Made {
  const made = make(...tools);
  sources.set(made, `(${make})(${tools.map(sourceOfTool)})`);
  return made;
}

/** An expression that makes a portable value. */
export const sourceOf = (made: object): string => sources.get(made) as string;

function namesOne(): unknown {
  const named = (): number => 0;
  return named;
}

/** Has each kind of syntax in portable code for which a bundler calls a function, when it translates for old browsers. */
function usesSyntax([power]: number[], bases: number[]): number {
  let sum = 0;
  for (const base of bases) sum += base ** power;
  return sum;
}

/**
 * The whole script of a helper. An application's bundler may have put calls of its own functions into `source`, and the
 * helper lacks those. After a translation the script throws at once, so that the helper cannot fail in the midst of a job.
 * What only keeps a function's name gets a stand-in, under whichever name each of the bundler's chunks calls it.
 */
export function scriptOf(source: string): string {
  const keepsNames = /,\s*["'`]named/.test(`${namesOne}`);
  const called = keepsNames ? [...new Set(source.match(/[\w$]+(?=\()/g))] : [];
  const standIns = `for (const name of ${JSON.stringify(called)}) globalThis[name] ??= (named) => named`;
  return `(${usesSyntax})([1], [1]); ${standIns}; ${source}`;
}
