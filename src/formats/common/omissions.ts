import type { SceneDocument } from '../../document/types.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';

/** Gathers what was left out by cause, so that a thousand like cases are one warning. */
export class Omissions {
  private readonly names = new Map<string, Set<string>>();

  add(cause: string, name: string): void {
    this.names.set(cause, (this.names.get(cause) ?? new Set<string>()).add(name));
  }

  addDiagnostics(diagnostics: readonly Diagnostic[], items: SceneDocument['items']): void {
    for (const { item, channel, message } of diagnostics)
      this.add(message, channel ? `${item}:${channel}` : (items.get(item)?.name ?? item));
  }

  messages(): string[] {
    return [...this.names].map(([cause, names]) => {
      const more = names.size > 5 ? `, and ${names.size - 5} more` : '';
      return `${cause}: ${[...names].slice(0, 5).join(', ')}${more}`;
    });
  }
}
