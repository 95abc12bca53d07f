import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launch, serve, User } from './driver.js';

/** Starts a server and a browser for a test file. Gives the function that brings in a new user. */
export function useEditor() {
  let server, browser;
  beforeAll(async () => ([server, browser] = await Promise.all([serve(), launch()])) && undefined);
  afterAll(() => Promise.all([server?.close(), browser?.close()]));

  /** With commands, the user starts from a new scene that they build. */
  return async function arrive(commands, url = server.url, locale) {
    const user = await User.arrive(browser, url, undefined, locale);
    onTestFinished(async () => {
      await user.leave();
      expect(user.trouble).toEqual([]);
    });
    if (commands === undefined) return user;
    await user.click('New');
    await user.page.getByText('The scene is empty.').waitFor();
    await user.run(commands);
    return user;
  };
}
