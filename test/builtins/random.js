/** Seeded choices. */
export class Random {
  constructor(seed) {
    this.state = Math.imul(seed, 2654435761) >>> 0;
  }

  /** A whole number from 0 up to, and not including, `limit`. */
  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Up to `most` results of `make`. */
  some(most, make) {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  soup(most, pieces) {
    return this.some(most, () => this.pick(pieces)).join('');
  }

  /** The text as it is, or with a few pieces put in or characters taken out. */
  damage(text, pieces) {
    const chars = [...text];
    for (let count = this.pick([0, 0, 1, 1, 1, 2, 3]); count > 0; count--) {
      const inserted = this.oneIn(3) ? [] : [this.pick(pieces)];
      chars.splice(this.below(chars.length + 1), this.pick([0, 0, 1, 1, 2]), ...inserted);
    }
    return chars.join('');
  }
}

export const words = (text) => text.trim().split(/\s+/);
