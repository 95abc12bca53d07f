// The editor's render jobs. Each works on the scene as it was when it was asked for, after those before it.

import { proxy } from 'comlink';
import { baseName, fileNameOf, type Written } from '../../scene/files/source.ts';
import { Cancelled, type Job } from '../../core/jobs.ts';
import { Rendering } from '../../render/commands.ts';
import type { RenderRequest } from '../../render/request.ts';
import type { Editor } from '../editor.svelte.ts';
import { downloadFiles } from '../downloads.ts';
import type { Notices } from '../notices.svelte.ts';
import { copyOf, delegate } from '../jobs/job-worker.ts';
import { backend } from '../viewport/backend.svelte.ts';
import type { Preview, RenderUpdate } from './render-job.ts';
import { Slots } from './slots.svelte.ts';

export class Renders {
  readonly slots: Slots;
  /** The job that is being done. */
  running = $state.raw<Pick<Job, 'share' | 'detail' | 'cancel'>>();
  preview = $state.raw<Preview>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    notices: Notices,
    /** Renders are named after the open scene. */
    private readonly storage: { readonly name: string },
    private readonly showPanel: () => void,
  ) {
    this.slots = new Slots(notices);
  }

  /** Takes over the jobs of a scene's commands. */
  serve(editor: Editor): void {
    editor.scene.evaluation.services.get(Rendering).remote = {
      start: async (request, given, isAwaited) => {
        const file =
          given && baseName(given).replace(/^(?=\.\w+$)/, fileNameOf(this.storage.name, 'scene'));
        this.showPanel();
        const work = async (): Promise<void> => {
          const files = await this.run(editor, request, file);
          if (file) downloadFiles(editor.notices, file, files);
        };
        await (isAwaited
          ? work()
          : editor.notices.attempt(() =>
              work().catch((error) => error instanceof Cancelled || Promise.reject(error)),
            ));
      },
      bake: async (request, file): Promise<Written> => ({
        bytes: [...(await this.run(editor, request, file)).values()][0],
      }),
    };
  }

  /** Where the scene has no camera, it is seen as in the viewport. */
  private run(
    { scene, plugins, view, through }: Editor,
    asked: RenderRequest,
    file?: string,
  ): Promise<Map<string, Uint8Array>> {
    const copy = copyOf(scene);
    const { name } = this.storage;
    const earlier = this.queue;
    const { fps } = scene.range;
    const request = {
      ...asked,
      camera: asked.camera ?? through,
      view: view.camera,
      backend: backend.wanted,
    };
    const finished = scene.job('Rendering', async (job) => {
      await Promise.race([
        earlier,
        new Promise((resolve) => job.signal.addEventListener('abort', resolve)),
      ]);
      job.signal.throwIfAborted();
      const listen = async ({ share, detail, preview, result }: RenderUpdate): Promise<void> => {
        if (job.signal.aborted) return;
        if (result) await this.slots.add(result, name, fps);
        if (preview) this.preview = preview;
        if (share === undefined || !this.running) return;
        this.running = { share, detail, cancel: job.cancel };
        await job.progress(share, detail)?.catch(() => undefined);
      };
      this.running = { cancel: job.cancel };
      try {
        const { files, warnings } = await delegate(plugins, job, (jobs) =>
          jobs.render(copy, request, file, proxy(listen)),
        );
        for (const warning of warnings) scene.warn(warning);
        return files;
      } finally {
        this.running = this.preview = undefined;
      }
    });
    this.queue = Promise.allSettled([earlier, finished]);
    return finished;
  }
}
