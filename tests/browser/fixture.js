import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launch, serve, User } from './driver.js';

/** Starts servers and a browser for a test file. Gives the function that brings in a new user. The options are those of `launch`. */
export function useEditor(options) {
  let plain, blank, browser;
  beforeAll(async () => {
    [blank, browser] = await Promise.all([
      serve('tests/browser/Untitled.lxm'),
      launch(undefined, options),
    ]);
  });
  afterAll(async () => Promise.all([(await plain)?.close(), blank?.close(), browser?.close()]));

  /** With commands, the user starts from an empty scene that they build. That spares drawing the example, which takes seconds. */
  return async function arrive(commands, url, locale) {
    url ??= (commands === undefined ? await (plain ??= serve()) : blank).url;
    const user = await User.arrive(browser, url, undefined, locale);
    onTestFinished(async () => {
      await user.leave();
      expect(user.trouble).toEqual([]);
    });
    if (commands) await user.run(commands);
    return user;
  };
}
