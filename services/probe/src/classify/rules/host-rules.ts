/** Lengths are filed under the rules' first characters, so that most places in a name need one look-up. */
const KEY_LENGTH = 4;

/** Finds the longest of many texts that occurs anywhere in a host name, in a time that their number does not change. */
export class HostRules {
  private readonly names = new Map<string, string>();
  private readonly lengthsByOpening = new Map<string, Set<number>>();
  private readonly keyLengths = new Set<number>();

  add(text: string, name: string): void {
    const key = text.slice(0, KEY_LENGTH);
    this.names.set(text, name);
    this.keyLengths.add(key.length);
    this.lengthsByOpening.set(key, (this.lengthsByOpening.get(key) ?? new Set<number>()).add(text.length));
  }

  match(host: string): string | null {
    let best: string | null = null;
    let bestLength = 0;
    for (const keyLength of this.keyLengths) {
      for (let at = 0; at + keyLength <= host.length; at++) {
        const lengths = this.lengthsByOpening.get(host.slice(at, at + keyLength));
        if (!lengths) continue;
        for (const length of lengths) {
          if (length <= bestLength || at + length > host.length) continue;
          const name = this.names.get(host.slice(at, at + length));
          if (name !== undefined) [best, bestLength] = [name, length];
        }
      }
    }
    return best;
  }
}
