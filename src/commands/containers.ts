// A container is one name for several commands, of which it runs the one that suits the selection.

import { InputError } from '../core/errors.ts';
import type { CommandContext } from './context.ts';
import { commands, defineCommand, type Command } from './define-command.ts';
import { whyDisabled } from './run/dispatch.ts';
import { invoke, type Invocation } from './syntax/parse.ts';
import { resolve } from './run/resolve.ts';

type ContainerDeclaration = Pick<Command, 'name' | 'help'> &
  Partial<Pick<Command, 'label' | 'category' | 'aliases' | 'menu'>>;

/** Adds one name for several commands, which runs the one that suits the selection. Commands join it with their `container`. */
export function defineContainer(declaration: ContainerDeclaration): void {
  const memberFor = (context: CommandContext): Invocation => {
    const [member] = membersOf(declaration.name).filter(({ container }) =>
      container?.applies(context),
    );
    if (!member) throw new InputError('nothing is selected');
    return invoke(member.name, member.container?.values);
  };
  defineCommand({
    ...declaration,
    example: declaration.name,
    isFrontEnd: true,
    args: {},
    enable: (_, context) => whyDisabled(resolve(memberFor(context)), context),
    run: (_, context) => context.play([memberFor(context)]),
  });
}

/** @internal The highest rank first. */
export function membersOf(name: string): Command[] {
  return commands()
    .filter(({ container }) => container?.name === name)
    .sort((a, b) => (b.container?.rank ?? 0) - (a.container?.rank ?? 0));
}
