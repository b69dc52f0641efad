import { toolFacts } from '../tools.js';
import { fromGo, fromMiseOrProto, fromRustup, fromUv } from './managers.js';
import { fromNpm } from './npm.js';
import type { Order, Delivery } from './order.js';
import { fromPypi } from './pypi.js';

/** Install the tool in the order's folder, from wherever it is published. */
export function supply(order: Order): Promise<Delivery> {
  const { context, name, request } = order;
  const source = toolFacts(name).supply;
  if (!source) return fromMiseOrProto(order);
  context.notify({ level: 'info', message: `Fetching ${`${name} ${request.text}`.trim()}.` });
  switch (source.from) {
    case 'npm':
      return fromNpm(order, source);
    case 'pypi':
      return fromPypi(order, source.name);
    case 'uv':
      return fromUv(order);
    case 'go':
      return fromGo(order);
    case 'rustup':
      return fromRustup(order);
  }
}
