// One frame of particles on the graphics card. A simulation's own copy of a frame is shown as it is, and the columns
// of any other are copied whole.

import { cloudElements, type Strided } from '../fields/elements.ts';
import { isHeld, type Cloud } from '../geometry/cloud.ts';
import { ColumnBuffer, ROW_WORDS, type Words } from '../geometry/column-buffer.ts';
import { parseAttributeSample } from '../kit/attribute-samples.ts';
import { ColumnTexture } from './column-texture.ts';

/** It stands for the ids among the names of columns. No user's feature can have such a name. */
export const IDS = ':ids';

/** Where a frame has the numbers of one column, or of one sample of an attribute. */
export class Place {
  /** The index of the first particle's number, or −1 if there are none. */
  first = -1;
  stride = 1;
  /** What all the particles have in their stead. */
  constant?: number;
  changesGradually = false;
  /** Whether it is no feature, and so comes from the earlier of two frames alone. */
  isCarried = false;
  /** Only while the frame is loaded. */
  source?: Words | Strided;
}

export class FrameTexture extends ColumnTexture {
  cloud?: Cloud;
  /** How many of the names it has loaded. */
  loaded = 0;
  readonly places: Place[];
  private readonly own = new ColumnBuffer(ROW_WORDS);

  constructor(private readonly names: readonly string[]) {
    super();
    this.places = names.map(() => new Place());
  }

  /** Loads the first `wanted` of its names. */
  load(cloud: Cloud, wanted: number): void {
    if (cloud === this.cloud && wanted <= this.loaded) return;
    const { names, places, own } = this;
    const shared = ColumnBuffer.of(cloud.ids);
    let isShared = shared?.unit === ROW_WORDS;
    let length = 0;
    for (let at = 0; at < names.length; at++) {
      const place = places[at];
      find(cloud, at < wanted ? names[at] : '', place);
      const { source } = place;
      if (!source) continue;
      length += 'stride' in source ? source.values.length : source.length;
      isShared &&= !('stride' in source) && ColumnBuffer.of(source) === shared;
    }
    // Sending many columns that are not read would cost more than copying the few.
    const buffer = shared && isShared && shared.used <= 3 * length ? shared : own.reset(length);
    for (const place of places) {
      const { source } = place;
      if (source && 'stride' in source) {
        const first = own.take(source.values.length);
        own.floats.set(source.values, first);
        place.first = first + source.offset;
        place.stride = source.stride;
      } else if (source) place.first = (buffer === own ? own.add(source) : source).byteOffset / 4;
      place.source = undefined;
    }
    this.show(buffer);
    this.cloud = cloud;
    this.loaded = wanted;
  }

  override release(): void {
    super.release();
    this.cloud = undefined;
  }
}

function find(cloud: Cloud, name: string, place: Place): void {
  const attribute = parseAttributeSample(name);
  place.first = -1;
  place.stride = 1;
  place.constant = undefined;
  place.isCarried = false;
  place.changesGradually = !isHeld(name);
  place.source = name === IDS ? cloud.ids : cloud.columns.get(name);
  if (!attribute) return;

  const isListed = !!cloud.attributes?.some((carried) => carried.name === attribute.name);
  // The card works out an age that is not stored.
  if (isAgeSample(name) && !isListed && !cloud.columns.has('age')) return;
  const column = cloudElements(cloud).column(name);
  const feature = [...cloud.columns].find(([, values]) => values === column)?.[0];
  if (typeof column === 'object') place.source = column;
  if (typeof column === 'number') place.constant = column;
  place.changesGradually = feature !== undefined && !isHeld(feature);
  place.isCarried = isListed && feature === undefined;
}

export const isAgeSample = (sample: string): boolean => /^attribute:age\.[XYZ]$/.test(sample);
