const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Milliseconds of `90`, `90s`, `1m30s` or `250ms`, where a bare number is seconds. */
export function parseDuration(text: string): number | undefined {
  const spelled = /^\d+(\.\d+)?$/.test(text) ? `${text}s` : text;
  if (!/^(\d+(\.\d+)?(ms|s|m|h))+$/.test(spelled)) return undefined;
  const parts = [...spelled.matchAll(/([\d.]+)([a-z]+)/g)];
  return parts.reduce(
    (sum, [, amount, unit = '']) => sum + Number(amount) * (UNIT_MS[unit] ?? 0),
    0,
  );
}

export function millisecondsSince(start: number): number {
  return Math.round((performance.now() - start) * 10) / 10;
}
