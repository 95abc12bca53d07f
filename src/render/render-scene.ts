// A job's own copy of a scene, with the job's settings written into a render node, and the shots to take of it.

import { wrongType } from '../commands/edit/editing.ts';
import { splitList } from '../commands/syntax/parse.ts';
import { ACTION } from '../graph/compose/layers.ts';
import { InputError, located } from '../core/errors.ts';
import { Store } from '../document/store.ts';
import { inOrder, type Item } from '../document/types.ts';
import { readChannels } from '../graph/evaluate/read-channels.ts';
import { isA } from '../kit/registry.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { OpenScene } from '../commands/scene/scene.ts';
import { overviewOf } from '../scene/overview.ts';
import type { RenderRequest, Shot } from './request.ts';
import { firstOfType, isCamera, isMesh, RENDER, type Settings } from './settings.ts';

const MAX_SHOTS = 1_000_000;

function requireKind(
  store: Store,
  name: string,
  type: string,
  fits = (item: Item): boolean => isA(item, type),
): Item {
  const item = store.find(name);
  if (fits(item)) return item;
  throw wrongType(item, `a ${type}`);
}

export class RenderScene {
  /** `item` is the id of the render node. */
  constructor(
    readonly scene: OpenScene,
    readonly item: string,
  ) {}

  /** Copies the scene, so that later edits do not reach the job. */
  static of(
    original: OpenScene,
    { settings, values = {}, bake, frames }: RenderRequest,
  ): RenderScene {
    const store = new Store(original.store.snapshot());
    const found =
      settings === undefined ? firstOfType(store, RENDER) : requireKind(store, settings, RENDER);
    const id = found?.id ?? store.freeId(RENDER);
    if (!found) store.add(id, RENDER, id);
    const forBake = bake && {
      outputs: bake.output,
      regionFrom: [0, 0],
      regionTo: [1, 1],
      passes: '',
      stereo: false,
    };
    store.edit(id, (draft) => {
      for (const [path, value] of Object.entries({ ...values, ...forBake })) {
        if (value === undefined) continue;
        for (const drivers of [draft.links, draft.keys])
          for (const own of [path, `${path}.X`, `${path}.Y`]) drivers.delete(own);
        draft.values.set(path, value);
      }
    });
    const scene = new OpenScene(store.snapshot(), { session: original.session });
    scene.simulator.host = original.simulator.host;
    scene.evaluation.threads = original.evaluation.threads;
    scene.evaluation.overrides.adopt(original.evaluation.overrides.list());
    scene.setTime(original.time);
    // A picture of the present moment shows what the viewport does. Frames are the animation's.
    scene.evaluation.isSetup = original.evaluation.isSetup && !frames;
    return new RenderScene(scene, id);
  }

  /** The render node's values at the scene's time. */
  get settings(): Settings {
    const { evaluator } = this.scene.evaluation;
    const placed = evaluator.plan.items.get(this.item) as PlacedItem;
    const paths = placed.layout.channels
      .filter(({ role }) => role === 'input')
      .map(({ path }) => path);
    return readChannels(evaluator, placed, paths) as unknown as Settings;
  }

  goTo({ time, actions, isSetup }: Shot): void {
    this.scene.evaluation.isSetup = !!isSetup;
    this.scene.evaluation.fixActions(actions);
    this.scene.setTime(time);
  }

  /** Lists the shots one pass after another, since a change of actions may compile the scene again. */
  shotsOf({ frames, turntable, bake, camera: named, view: given }: RenderRequest): Shot[] {
    const { scene, settings } = this;
    const { composed, time: now, range } = scene;
    const chosen = named ?? settings.camera;
    const camera = (
      chosen === null
        ? inOrder([...composed.items.values()].filter(isCamera)).at(0)
        : requireKind(composed, chosen, 'camera', isCamera)
    )?.id;
    const overview =
      !bake && (turntable || (camera === undefined && !given))
        ? overviewOf(scene, settings.width / settings.height, !!turntable)
        : undefined;
    const common = {
      isSetup: scene.evaluation.isSetup || undefined,
      camera,
      view: camera === undefined ? (given ?? overview) : undefined,
      turn: turntable &&
        overview && {
          subject: turntable.subject,
          center: overview.target,
          step: (2 * Math.PI) / turntable.count,
        },
      bake: bake && { ...bake, mesh: requireKind(composed, bake.mesh, 'mesh', isMesh).id },
    };

    const span = frames ?? (turntable && [0, turntable.count - 1]);
    const passes = this.passesOf(settings);
    const eyes = settings.stereo ? (['left', 'right'] as const) : [undefined];
    const length = span ? span[1] - span[0] + 1 : 1;
    if (bake && settings.width !== settings.height)
      throw new InputError('a baked texture is a square, so give one side as its size');
    if (length < 1) throw new InputError('the last frame comes before the first');
    if (length * passes.length * eyes.length > MAX_SHOTS)
      throw new InputError(`a job may have ${MAX_SHOTS} pictures`);
    return passes.flatMap((pass) =>
      Array.from({ length }, (_, at) => span && span[0] + at).flatMap((frame) =>
        eyes.map((eye): Shot => ({
          ...common,
          ...pass,
          eye,
          frame,
          time: frame === undefined || turntable ? now : frame / range.fps,
        })),
      ),
    );
  }

  /** Each pass lies over the active actions, less those that are passes themselves. */
  private passesOf({ passes }: Settings): Pick<Shot, 'pass' | 'actions'>[] {
    const { composed, evaluation } = this.scene;
    try {
      const items = [
        ...new Set(splitList(passes).map((name) => requireKind(composed, name, ACTION))),
      ];
      const actions = evaluation.activeActions.filter(
        (id) => !items.some((item) => item.id === id),
      );
      return items.length
        ? items.map(({ id, name }) => ({ pass: name, actions: [...actions, id] }))
        : [{ actions }];
    } catch (error) {
      throw located('passes', error);
    }
  }
}
