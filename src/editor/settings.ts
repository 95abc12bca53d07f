// Small settings that this browser keeps. Where it will not, they last as long as the page.

export function loadSetting<T>(name: string, otherwise: T): T {
  try {
    const value: unknown = JSON.parse(localStorage.getItem(`rigwire.${name}`) ?? '');
    return value?.constructor === otherwise?.constructor ? (value as T) : otherwise;
  } catch {
    return otherwise;
  }
}

export function saveSetting(name: string, value: unknown): void {
  try {
    localStorage.setItem(`rigwire.${name}`, JSON.stringify(value));
  } catch {
    // The scene's own storage says so, which matters more.
  }
}
