/** Runs the body at an i32 index, or the last one. */
export function switchOn(index: string, bodies: string[]): string {
  if (bodies.length === 2) return `(if ${index} (then ${bodies[1]}) (else ${bodies[0]}))`;
  const jump = `(br_table ${bodies.map((_, depth) => depth).join(' ')} ${index})`;
  const nest = (inner: string, body: string, depth: number): string =>
    `(block ${inner}) ${body} (br ${bodies.length - 1 - depth})`;
  return `(block ${bodies.reduce(nest, jump)})`;
}
