// Where items are in the setup action, which is where Modo binds its deformers.

import { readDocument } from '../../document/read.ts';
import { FORMAT_VERSION } from '../../document/schema.ts';
import { Store } from '../../document/store.ts';
import type { SceneDocument } from '../../document/types.ts';
import { Evaluation } from '../../evaluate/evaluation.ts';
import { requirePort } from '../../kit/registry.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

/** Some of the nodes as they are so far, as a document. */
export function documentOf({ builder }: Translation, nodes: Iterable<Node>): SceneDocument {
  const items = Array.from(nodes, (node) => node.finish());
  const document = readDocument({ format: 'rigwire', version: FORMAT_VERSION, items });
  return { ...document, assets: builder.assets };
}

/** The scene is evaluated only if something asks, and then as it was at that moment. */
export class RestPose {
  private evaluation?: Evaluation;

  constructor(private readonly translation: Translation) {}

  worldOf({ id }: Node): number[] {
    if (!this.evaluation) {
      this.evaluation = new Evaluation(
        new Store(documentOf(this.translation, this.translation.all)),
      );
      this.evaluation.isSetup = true;
    }
    const item = this.evaluation.store.find(id);
    return this.evaluation.peek(item, requirePort(item, 'worldMatrix')) as number[];
  }
}
