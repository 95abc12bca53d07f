import { defineService, entryOf, subject } from '../define-service.ts';
import { InputError, quote } from '../../core/errors.ts';
import { plugins, registries, type Plugin, type Registry } from '../../core/plugins.ts';

type Kind = Registry<unknown>;

interface Server {
  readonly kind: Kind;
  readonly name: string;
}

const TAGS = ['label', 'category', 'help', 'extensions', 'class', 'locale'];

const classOf = ({ kind }: Kind): string => kind.split(' ')[0];
const serversOf = (kind: Kind): string[] => [...kind.entries.keys()].sort();

function tagsOf({ kind, name }: Server): Record<string, unknown> {
  const declaration = kind.entries.get(name) as Record<string, unknown>;
  return Object.fromEntries(
    TAGS.flatMap((tag) => (declaration[tag] ? [[tag, declaration[tag]]] : [])),
  );
}

const kinds = subject<Kind>({
  name: 'class',
  help: 'its name, or its number from 0',
  find: (selector) => entryOf(registries, selector, 'class', classOf),
  attributes: { name: classOf, servers: serversOf },
});

const server = subject<Server>({
  name: 'server',
  help: '`class/name`, or a name within the selected class',
  find(selector, query) {
    const [first, ...rest] = selector.split('/');
    const kind = rest.length ? kinds.find(first, query) : query.selected(kinds);
    return { kind, name: entryOf(serversOf(kind), rest.join('/') || first, classOf(kind), String) };
  },
  attributes: {
    name: ({ name }) => name,
    class: ({ kind }) => classOf(kind),
    username: (own) => tagsOf(own).label ?? own.name,
    module: ({ kind, name }) => kind.owners.get(name)?.name,
    infoTags: (own) => Object.keys(tagsOf(own)),
  },
});

const plugin = subject<Plugin>({
  name: 'plugin',
  help: 'its name, or its number from 0',
  find: (selector) => entryOf([...plugins.values()], selector, 'plug-in', ({ name }) => name),
  attributes: {
    name: ({ name }) => name,
    servers: ({ added }) => added.map(({ registry, name }) => `${classOf(registry)}/${name}`),
  },
});

defineService({
  name: 'hostservice',
  help: 'All that is registered, built in or by a plug-in. `server.infoTag` takes a tag of the selected server.',
  attributes: {
    classes: () => registries.map(classOf),
    servers: () =>
      registries.flatMap((kind) => serversOf(kind).map((name) => `${classOf(kind)}/${name}`)),
    plugins: () => [...plugins.keys()],
    'server.infoTag'({ selected, selector = '' }) {
      const tags = tagsOf(selected(server));
      if (Object.hasOwn(tags, selector)) return tags[selector];
      throw new InputError(
        `there is no tag ${quote(selector)}; there are ${Object.keys(tags).join(', ')}`,
      );
    },
  },
  subjects: [kinds, server, plugin],
});
