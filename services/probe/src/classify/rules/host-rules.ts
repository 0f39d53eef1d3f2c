/** Rules are filed under their first characters, so a look-up does not grow with the file. */
const KEY_LENGTH = 4;

/** Finds the longest of many texts that occurs anywhere in a host name. */
export class HostRules {
  private readonly byOpening = new Map<string, Map<string, string>>();
  private readonly keyLengths = new Set<number>();

  add(text: string, name: string): void {
    const key = text.slice(0, KEY_LENGTH);
    this.keyLengths.add(key.length);
    this.byOpening.set(key, (this.byOpening.get(key) ?? new Map<string, string>()).set(text, name));
  }

  match(host: string): string | null {
    let best: string | null = null;
    let bestLength = 0;
    for (const keyLength of this.keyLengths) {
      for (let at = 0; at + keyLength <= host.length; at++) {
        const rules = this.byOpening.get(host.slice(at, at + keyLength));
        if (!rules) continue;
        for (const [text, name] of rules) {
          if (text.length <= bestLength || !host.startsWith(text, at)) continue;
          best = name;
          bestLength = text.length;
        }
      }
    }
    return best;
  }
}
