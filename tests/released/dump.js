// IndexedDB as JSON, and back. `dumpDatabases` runs in a page, so it uses nothing from outside itself.

export async function dumpDatabases() {
  const done = (request) =>
    new Promise((resolve, reject) =>
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
    );
  const base64 = (buffer) =>
    btoa(Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join(''));
  async function plain(value) {
    if (value instanceof Blob) return { $: 'Blob', data: base64(await value.arrayBuffer()) };
    if (ArrayBuffer.isView(value))
      return { $: value.constructor.name, data: base64(value.slice().buffer) };
    if (value instanceof Map) return { $: 'Map', data: await plain([...value]) };
    if (Array.isArray(value)) return Promise.all(value.map(plain));
    return value && typeof value === 'object'
      ? Object.fromEntries(await plain(Object.entries(value)))
      : value;
  }
  const dumps = [];
  for (const { name, version } of await indexedDB.databases()) {
    const [database, stores] = [await done(indexedDB.open(name)), []];
    for (const own of database.objectStoreNames) {
      const store = database.transaction(own).objectStore(own);
      const indexes = [...store.indexNames].map((index) => [index, store.index(index).keyPath]);
      const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
      stores.push({
        name: own,
        keyPath: store.keyPath,
        indexes,
        keys,
        values: await plain(values),
      });
    }
    dumps.push({ name, version, stores });
  }
  return dumps;
}

function revived(_, value) {
  if (!value?.$) return value;
  if (value.$ === 'Map') return new Map(value.data);
  const { buffer } = new Uint8Array(Buffer.from(value.data, 'base64'));
  return value.$ === 'Blob' ? new Blob([buffer]) : new globalThis[value.$](buffer);
}

/** Each database gets `prefix` before its name. */
export async function restoreDatabases(text, prefix) {
  for (const { name, version, stores } of JSON.parse(text, revived)) {
    const request = indexedDB.open(prefix + name, version);
    request.onupgradeneeded = () => {
      for (const { name: own, keyPath, indexes, keys, values } of stores) {
        const store = request.result.createObjectStore(own, { keyPath });
        for (const index of indexes) store.createIndex(...index);
        values.forEach((value, at) => store.put(value, keyPath ? undefined : keys[at]));
      }
    };
    await new Promise((onsuccess, onerror) => Object.assign(request, { onsuccess, onerror }));
    request.result.close();
  }
}
