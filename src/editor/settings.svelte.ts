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
    // Where storage is blocked, the scene's autosave says so.
  }
}

/** A setting that is reactive, and is saved whenever it is set. */
export class Setting<T> {
  private value: T;

  constructor(
    private readonly name: string,
    otherwise: T,
  ) {
    this.value = $state.raw(loadSetting(name, otherwise));
  }

  get current(): T {
    return this.value;
  }

  set current(value: T) {
    this.value = value;
    saveSetting(this.name, value);
  }
}
