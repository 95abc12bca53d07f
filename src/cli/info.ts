import { flattenHierarchy } from '../document/hierarchy.ts';
import { inOrder } from '../document/types.ts';
import { describe, load } from './files.ts';
import { printable } from './terminal.ts';

const DEEPEST_INDENT = 40;

export async function info(file: string, { json }: { json?: boolean }): Promise<void> {
  const scene = await load(file);
  const items = inOrder(scene.composed.items.values());
  const links = scene.links();
  const diagnostics = scene.diagnostics();
  const { range } = scene;

  if (json) {
    const listed = items.map(({ id, name, type, parent = null, assembly, source, tags }) => ({
      id,
      name,
      type,
      parent,
      assembly,
      source,
      tags: tags && Object.fromEntries(tags),
    }));
    return console.log(JSON.stringify({ items: listed, links, diagnostics, range }));
  }

  const tree = flattenHierarchy(scene.composed.items).map(({ item: { id, name, type }, depth }) => {
    const indent = '  '.repeat(Math.min(depth, DEEPEST_INDENT));
    return `${indent}${name} (${name === id ? type : `${type}, id ${id}`})`;
  });
  const section = (title: string, lines: string[]): string =>
    [`${title}: ${lines.length}`, ...lines].join('\n  ');
  const sections = [
    `Range: ${range.start} s to ${range.end} s at ${range.fps} fps`,
    section('Items', tree),
    section(
      'Links',
      links.map(({ from, to }) => `${from} → ${to}`),
    ),
    section('Diagnostics', diagnostics.map(describe)),
  ];
  console.log(printable(sections.join('\n')));
}
