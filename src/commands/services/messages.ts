import { defineService, type Query } from '../define-service.ts';
import { splitList } from '../syntax/parse.ts';
import { parseChoice } from '../syntax/value-text.ts';
import { InputError } from '../../core/errors.ts';
import {
  fallbacksOf,
  languages,
  TABLES,
  Translator,
  type TableName,
} from '../../core/messages/messages.ts';

const translatorOf = ({ context }: Query): Promise<Translator> =>
  Translator.load(context.session.preferences.language);

function referenceOf(text = ''): [table: TableName, english: string] {
  const [, table, english] = /^@(\w+)@(.*)@$/s.exec(text) ?? [];
  if (!table) throw new InputError('the selector must name a message, as in {@editor@Save@}');
  return [parseChoice(table, TABLES), english];
}

defineService({
  name: 'messageservice',
  help: 'Messages in the language of `pref.value`. `msgfind` takes `@table@English text@`, and `msgcompose` a list of that and the arguments.',
  attributes: {
    language: ({ context }) => context.session.preferences.language,
    fallbacks: ({ context }) => fallbacksOf(context.session.preferences.language),
    languages,
    tables: () => TABLES,
    msgfind: async (query) => (await translatorOf(query)).find(...referenceOf(query.selector)),
    async msgcompose(query) {
      const [reference, ...args] = splitList(query.selector ?? '');
      return (await translatorOf(query)).say(...referenceOf(reference), args);
    },
  },
});
