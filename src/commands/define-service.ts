// Query services, which `query` reads. An attribute such as `item.name` is about one subject, which
// a selector names. The service remembers it, so the next query need not name it again.

import { InputError, quote } from '../core/errors.ts';
import { findName, suggestion } from '../core/names.ts';
import { guarded, Registry } from '../core/plugins.ts';
import type { CommandContext } from './context.ts';

export interface Query {
  readonly context: CommandContext;
  /** What this query has given as its selector. */
  readonly selector?: string;
  /** What was last selected of another subject. Without a fallback, it throws if nothing was. */
  selected<T>(subject: Subject<T>, fallback?: string): T;
}

export interface Subject<T = unknown> {
  /** What comes before the dot in its attributes. */
  readonly name: string;
  /** What a selector says. */
  readonly help: string;
  find(selector: string, query: Query): T;
  readonly attributes: Readonly<Record<string, { get(subject: T, query: Query): unknown }['get']>>;
}

export interface Service {
  /** Such as `sceneservice`. */
  readonly name: string;
  readonly help: string;
  /** Those that need no subject. A list may take a selector as a filter. */
  readonly attributes?: Readonly<Record<string, (query: Query) => unknown>>;
  readonly subjects?: readonly Subject[];
}

/** @internal */
export const services = new Registry<Service>('service');

/** Declares a kind of thing that a service answers about, such as an item: how a selector finds one, and its attributes. */
export const subject = <T>(declaration: Subject<T>): Subject<T> => guarded(declaration);

/** Adds a service, whose attributes the `query` command reads. */
export function defineService(service: Service): void {
  services.add(service.name, guarded(service));
}

/** @internal */
export function attributesOf({
  attributes = {},
  subjects = [],
}: Service): Map<string, (query: Query) => unknown> {
  const about = subjects.flatMap((own) =>
    Object.entries(own.attributes).map(
      ([name, get]) =>
        [`${own.name}.${name}`, (query: Query) => get(query.selected(own), query)] as const,
    ),
  );
  return new Map([...Object.entries(attributes), ...about]);
}

/** @internal A selector is remembered only if the query succeeds. */
export async function ask(
  service: Service,
  attribute: string,
  selector: string | undefined,
  context: CommandContext,
): Promise<unknown> {
  const attributes = attributesOf(service);
  if (!attribute) return [...attributes.keys()];
  const get = findName(attributes, attribute);
  if (!get)
    throw new InputError(
      `${service.name} has no attribute ${quote(attribute)}${suggestion(attribute, attributes.keys())}`,
    );

  const { selectors } = context.session;
  const chosen = new Map(selectors.get(service.name));
  const own = service.subjects?.find(({ name, attributes }) =>
    Object.keys(attributes).some(
      (key) => `${name}.${key}`.toLowerCase() === attribute.toLowerCase(),
    ),
  );
  if (own && selector !== undefined) chosen.set(own.name, selector);
  const query: Query = {
    context,
    selector,
    selected({ name, help, find }, fallback) {
      const text = chosen.get(name) ?? fallback;
      if (text === undefined)
        throw new InputError(`no ${name} has been selected; give a selector: ${help}`);
      return find(text, query);
    },
  };
  const answer = await get(query);
  selectors.set(service.name, chosen);
  return answer;
}

/** @internal An entry of a list by its number, or else by its name. */
export function entryOf<T>(
  list: readonly T[],
  selector: string,
  what: string,
  nameOf: (entry: T) => string,
): T {
  const found =
    findName(new Map(list.map((entry) => [nameOf(entry), entry])), selector) ??
    (/^\d+$/.test(selector) ? list[Number(selector)] : undefined);
  if (found !== undefined) return found;
  throw new InputError(
    `there is no ${what} ${quote(selector)}${suggestion(selector, list.map(nameOf))}`,
  );
}

/** @internal */
export function indexOf(selector: string, count: number, what: string): number {
  const index =
    selector === 'first'
      ? 0
      : selector === 'last'
        ? count - 1
        : /^\d+$/.test(selector)
          ? Number(selector)
          : -1;
  if (index >= 0 && index < count) return index;
  throw new InputError(
    `there is no ${what} ${quote(selector)}; there are ${count}, numbered from 0`,
  );
}
