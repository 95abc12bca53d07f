// Paints a node's thumbnail, on the SIMD back end, whenever what it shows has changed.

import { flatSampler, samplerOfTexture, toSrgb } from '../../media/images/sample.ts';
import type { Sampler } from '../../kernel/wasm/loop.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Fields } from '../../fields/channel-fields.ts';
import { isSrgb, type ImageUse } from '../../fields/inputs.ts';
import { Program } from '../../fields/program.ts';
import { PREVIEW, previewElements, previewOf } from '../../shade/preview.ts';
import { miniatureOf } from './miniatures.ts';

export class Thumbnail {
  private traced?: { fields: Fields; program: Program };
  private shown: unknown[] = [];

  constructor(
    private readonly id: string,
    private readonly canvas: HTMLCanvasElement,
  ) {}

  async paint(scene: OpenScene): Promise<void> {
    const { evaluator } = scene.evaluation;
    const placed = evaluator.plan.items.get(this.id);
    if (!placed) return;
    if (this.traced?.fields.evaluator !== evaluator) {
      const { fields, rgba } = previewOf(evaluator, placed);
      this.traced = { fields, program: new Program(fields, rgba) };
    }
    const { fields, program } = this.traced;
    const samplers = await Promise.all(fields.images.map(smallSampler));
    if (evaluator !== scene.evaluation.evaluator) return;
    const state = [
      program,
      ...[...fields.uniforms, ...fields.images].map((source) => source.read()),
    ];
    if (state.every((entry, at) => entry === this.shown[at])) return;
    this.shown = state;

    const picture = new ImageData(PREVIEW.width, PREVIEW.side);
    const columns = program.columns(previewElements, (use) => samplers[fields.images.indexOf(use)]);
    columns.forEach((column, part) =>
      column.forEach(
        (value, at) => (picture.data[4 * at + part] = 255 * (part < 3 ? toSrgb(value) : value)),
      ),
    );
    this.canvas.getContext('2d', { willReadFrequently: true })?.putImageData(picture, 0, 0);
  }
}

async function smallSampler(use: ImageUse): Promise<Sampler> {
  const texture = use.read();
  const pixels = texture && (await miniatureOf(texture.bytes));
  return pixels
    ? samplerOfTexture(texture, isSrgb(use, texture), pixels)
    : flatSampler(use.fallback);
}
