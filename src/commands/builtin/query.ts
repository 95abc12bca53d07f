import { argument, nameArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { ask, attributesOf, services } from '../define-service.ts';

defineCommand({
  name: 'query',
  label: 'Query a service',
  category: 'Commands',
  help: 'With `?`, gives an attribute of a service.',
  example: 'query sceneservice item.type ? ball',
  args: {
    service: nameArgument('The service.', () => services.entries.keys()),
    attribute: nameArgument('With {}, it lists them all.', ({ service = '' }) =>
      attributesOf(services.require(service)).keys(),
    ),
    value: nameArgument('Only ?.', () => ['?']),
    select: argument.optional(
      argument.text('What the attribute is about. Left out, it is what was selected last.'),
    ),
  },
  queries: {
    value: ({ service, attribute, select }, context) =>
      ask(services.require(service), attribute, select, context),
  },
});
