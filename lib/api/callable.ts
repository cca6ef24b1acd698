export type Callable<Class extends new (...parameters: never[]) => unknown> = Class &
  ((...parameters: ConstructorParameters<Class>) => InstanceType<Class>);

/** Lets a class be called without `new`, as the constructors that we stand in for can be. */
export function callable<Class extends new (...parameters: never[]) => unknown>(constructor: Class): Callable<Class> {
  return new Proxy(constructor, {
    apply: (target, _this, parameters: never[]) => new target(...parameters),
  }) as Callable<Class>;
}
