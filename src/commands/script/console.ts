// Typed JavaScript, an entry at a time. Each can await, gives the value of its last expression, and
// leaves its variables to the next. A line that is a command, and no JavaScript, is run as a command.

import { tokTypes, type ImportDeclaration, type Pattern } from 'acorn';
import { commandRegistry } from '../define-command.ts';
import type { Scene } from '../../scene/public.ts';
import { findName } from '../../core/names.ts';
import { parseModule, replaced, SyntaxFault, type Replacement } from './syntax.ts';

type Scope = Record<string, unknown>;

export interface ConsoleHost {
  /** Gives the value of a function expression, in sloppy mode. */
  compile(code: string): unknown;
  importModule(name: string): Promise<unknown>;
  runCommand(line: string): Promise<unknown>;
  hasAlias(name: string): boolean;
}

/** Completion offers only the public members of a scene. */
const SCENE_MEMBERS: Record<keyof Scene, 0> = {
  time: 0,
  range: 0,
  run: 0,
  command: 0,
  block: 0,
  channel: 0,
  setTime: 0,
  diagnostics: 0,
  item: 0,
  items: 0,
  selected: 0,
  links: 0,
  on: 0,
  log: 0,
  status: 0,
  job: 0,
  dispose: 0,
};

export class Console {
  constructor(
    private readonly host: ConsoleHost,
    readonly scope: Scope,
  ) {
    Object.setPrototypeOf(scope, null);
    Object.defineProperty(scope, '$import', { value: (name: string) => host.importModule(name) });
  }

  isUnfinished(code: string): boolean {
    return !this.isCommand(code) && !!faultIn(code)?.isUnfinished;
  }

  async evaluate(code: string): Promise<unknown> {
    if (this.isCommand(code)) return this.host.runCommand(code.trim());
    const isObject = /^\s*\{/.test(code) && !faultIn(`(${code}\n)`);
    const { body, names } = rewrite(isObject ? `(${code}\n)` : code);
    for (const name of names) this.scope[name] ??= undefined;
    const run = await this.host.compile(`(async function ($scope) { with ($scope) { ${body}\n} })`);
    return (run as (scope: Scope) => unknown)(this.scope);
  }

  /** The names that could end a text such as `scene.ch`, and where that name starts. */
  complete(text: string): { start: number; names: string[] } {
    const path = (/[\w$.]*$/.exec(text)?.[0] ?? '').split('.');
    const typed = path.pop() ?? '';
    const names = new Set<string>();
    try {
      let object: unknown = path.length
        ? (this.scope[path[0]] ?? Reflect.get(globalThis, path[0]))
        : this.scope;
      for (const name of path.slice(1)) object = (object as Scope)[name];
      if (object === this.scope.scene) object = SCENE_MEMBERS;
      for (; object && object !== Object.prototype; object = Object.getPrototypeOf(object))
        for (const name of Object.getOwnPropertyNames(object)) names.add(name);
    } catch {
      // What cannot be read has no names.
    }
    const fits = (name: string): boolean =>
      name.startsWith(typed) && /^[a-z_]/i.test(name) && name !== 'constructor';
    return { start: text.length - typed.length, names: [...names].filter(fits).sort() };
  }

  isCommand(code: string): boolean {
    const [, prefix, name] = /^\s*([!+?]*)(@|\S*)/.exec(code) ?? [];
    if (name === '@' || (prefix.includes('?') && name)) return true;
    const root = name.split('.')[0];
    const isKnown = root in this.scope || root in globalThis;
    if (findName(commandRegistry.entries, name) || this.host.hasAlias(name))
      return !isKnown || !!faultIn(code) || /^(?!.*\s:\s).*\s\?/.test(code);
    // A misspelled command.
    return !isKnown && /^\s*[!+]*[a-z]+\.[a-z]+(\s+[^\s(=]|\s*$)/i.test(code);
  }
}

function faultIn(code: string): SyntaxFault | undefined {
  try {
    return void parseModule(code);
  } catch (error) {
    return error as SyntaxFault;
  }
}

/** Declarations become assignments, which reach the scope. */
function rewrite(code: string): { body: string; names: string[] } {
  const { program, tokens } = parseModule(code);
  const changes: Replacement[] = [];
  const names: string[] = [];
  const hoisted: string[] = [];
  const put = (start: number, end: number, text: string): unknown =>
    changes.push({ start, end, text });
  tokens.forEach(({ type, start, end }, at) => {
    if (type === tokTypes._import && tokens[at + 1].type === tokTypes.parenL)
      put(start, end, '$import');
  });

  for (const node of program.body) {
    if (node.type === 'VariableDeclaration') {
      const first = node.declarations[0];
      const last = node.declarations[node.declarations.length - 1];
      names.push(...node.declarations.flatMap(({ id }) => namesIn(id)));
      put(node.start, first.start, ';void (');
      put(last.end, node.end, ');');
    } else if (node.type === 'FunctionDeclaration') {
      hoisted.push(`$scope.${node.id.name} = ${node.id.name};`);
    } else if (node.type === 'ClassDeclaration') {
      put(node.end, node.end, `;$scope.${node.id.name} = ${node.id.name};`);
    } else if (node.type === 'ImportDeclaration') {
      names.push(...node.specifiers.map(({ local }) => local.name));
      put(node.start, node.end, importing(node, code));
    } else if (node.type.startsWith('Export')) {
      throw new SyntaxFault('an entry has nothing to export to', false);
    } else if (node.type === 'ExpressionStatement' && node === program.body.at(-1)) {
      put(node.start, node.start, ';return ');
    }
  }
  return { body: hoisted.join('') + replaced(code, changes), names };
}

function importing({ specifiers, source }: ImportDeclaration, code: string): string {
  const module = `(await $import(${source.raw}))`;
  const assignments = specifiers.map((own) => {
    if (own.type === 'ImportNamespaceSpecifier') return `${own.local.name} = ${module}`;
    const key =
      own.type === 'ImportSpecifier' ? code.slice(own.imported.start, own.imported.end) : 'default';
    return `({ ${key}: ${own.local.name} } = ${module})`;
  });
  return `;${[module, ...assignments].join(';')};`;
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((own) =>
        namesIn(own.type === 'Property' ? own.value : own),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}
