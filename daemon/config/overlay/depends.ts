import type { Place } from '../document/place.js';
import type { Step } from '../model.js';
import { selects } from '../selector.js';
import type { Overrides } from './override.js';

/**
 * Apply `depends`. A dependency that the config puts later is moved forward; steps that were
 * ordered against each other still are, though perhaps the other way round.
 */
export function withDependencies(
  steps: readonly Step[],
  overridesOf: (step: Step) => Overrides,
): readonly Step[] {
  const places = new Map<string, Place>();
  const needy = steps.map((step) => {
    const overrides = overridesOf(step);
    const place = overrides.places.get('depends');
    if (!place) return step;
    places.set(step.key, place);
    const names = [overrides.chosen.depends ?? []].flat();
    const others = steps.filter((other) => other !== step && names.some((n) => selects(n, other)));
    return { ...step, needs: [...step.needs, ...others.map(({ key }) => key)] };
  });
  if (places.size === 0) return steps;

  const byKey = new Map(needy.map((step) => [step.key, step]));
  const original = sorted(needy, byKey, (step) => step.after, places);
  const earlier = new Map<string, Set<string>>();
  for (const { key, after } of original) {
    earlier.set(key, new Set(after.flatMap((other) => [other, ...(earlier.get(other) ?? [])])));
  }
  const order = sorted(original, byKey, (step) => step.needs, places);
  return order.map((step, index) => {
    const bound = ({ key }: Step): boolean =>
      step.needs.includes(key) ||
      Boolean(earlier.get(step.key)?.has(key) || earlier.get(key)?.has(step.key));
    const after = order.slice(0, index).filter(bound);
    return { ...step, after: after.map(({ key }) => key) };
  });
}

/** The same order, but for each step having what it waits for before it. */
function sorted(
  steps: readonly Step[],
  byKey: ReadonlyMap<string, Step>,
  waitsFor: (step: Step) => readonly string[],
  places: ReadonlyMap<string, Place>,
): Step[] {
  const done = new Set<Step>();
  const visit = (step: Step | undefined, trail: readonly Step[]): void => {
    if (!step || done.has(step)) return;
    if (trail.includes(step)) {
      const circle = [...trail.slice(trail.indexOf(step)), step];
      const [place] = circle.flatMap(({ key }) => places.get(key) ?? []);
      const ids = circle.map(({ id }) => id).join(' -> ');
      if (place) throw place.error(`these wait for each other: ${ids}.`, 'Remove one `depends`.');
      return;
    }
    for (const key of waitsFor(step)) visit(byKey.get(key), [...trail, step]);
    done.add(step);
  };
  for (const step of steps) visit(step, []);
  return [...done];
}
