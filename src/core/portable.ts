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
