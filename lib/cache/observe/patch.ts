/** A change to one of Node's objects. It gives the function that takes it back. */
export type Patch = () => () => void;

export type Method = (...values: unknown[]) => unknown;

/** A transform may keep the wrapper beyond the walk, and another library may wrap it in turn. Both go on working. */
export function wrapping(
  holder: object | undefined,
  name: string,
  around: (call: () => unknown, values: unknown[]) => unknown,
): Patch {
  const methods = (holder ?? {}) as Record<string, Method | undefined>;
  return () => {
    const original = methods[name];
    if (typeof original !== 'function') return () => undefined;
    const wrapper = new Proxy(original, {
      apply: (target, self, values) => around(() => Reflect.apply(target, self, values), values),
      construct: (target, values) => around(() => Reflect.construct(target, values), values) as object,
    });
    methods[name] = wrapper;
    return () => {
      if (methods[name] === wrapper) methods[name] = original;
    };
  };
}

/** `view` gives what a reader of the property sees of its value. */
export function viewing<T>(holder: object, name: string, view: (value: T) => T): Patch {
  return () => {
    const original = Object.getOwnPropertyDescriptor(holder, name) as PropertyDescriptor;
    let { value } = original;
    const get = (): T => view(original.get ? original.get.call(holder) : value);
    const set = original.set ?? ((given: T): void => void (value = given));
    Object.defineProperty(holder, name, { get, set, enumerable: true, configurable: true });
    return () => {
      if (Object.getOwnPropertyDescriptor(holder, name)?.get === get)
        Object.defineProperty(holder, name, original.get ? original : { ...original, value });
    };
  };
}

/** The layer below a module of Node's. Code that took the module's functions before we wrapped anything goes through it too. */
export function bindingOf(name: 'fs' | 'spawn_sync'): Record<string, unknown> {
  return (process as unknown as { binding(name: string): Record<string, unknown> }).binding(name);
}
