// KHR_animation_pointer: animation of values other than transforms.

import {
  Extension,
  type AnimationChannel,
  type Property,
  type WriterContext,
} from '@gltf-transform/core';

const NAME = 'KHR_animation_pointer';

export interface Pointer {
  /** Such as `materials`. */
  readonly list: string;
  /** All that is in that list, by the time the file is written. */
  members(): readonly Property[];
  readonly owner: Property;
  readonly path: string;
}

export class AnimationPointers extends Extension {
  static override readonly EXTENSION_NAME = NAME;
  override readonly extensionName = NAME;
  readonly targets = new Map<AnimationChannel, Pointer>();

  read(): this {
    return this;
  }

  write({ jsonDoc }: WriterContext): this {
    this.document
      .getRoot()
      .listAnimations()
      .forEach((clip, at) =>
        clip.listChannels().forEach((channel, index) => {
          const target = this.targets.get(channel);
          const written = jsonDoc.json.animations?.[at].channels[index];
          if (!target || !written) return;
          const pointer = `/${target.list}/${target.members().indexOf(target.owner)}/${target.path}`;
          // The library's types know only the paths of core glTF.
          Object.assign(written, {
            target: { path: 'pointer', extensions: { [NAME]: { pointer } } },
          });
        }),
      );
    return this;
  }
}
