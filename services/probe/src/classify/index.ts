import type { CountingClassifier } from './classifier.js';
import { serviceOfDomain } from './domains/index.js';
import { LayeredClassifier } from './layered-classifier.js';
import { NdpiInspector } from './ndpi/inspector.js';
import { loadNdpi, NdpiUnavailable } from './ndpi/library.js';
import { readProtocolFile } from './rules/protocol-file.js';
import { UserRules } from './rules/user-rules.js';

export interface ClassifierOptions {
  /** The number of slots in the flow table. */
  capacity: number;
  /** The file of `-p`, if any. */
  rulesFile?: string | null;
  useNdpi: boolean;
  /** Takes one-line remarks for the user, each at most once. */
  notice(message: string): void;
}

function openNdpi({ capacity, useNdpi, notice }: ClassifierOptions): NdpiInspector | null {
  const effect = 'some less common protocols will be Unknown';
  if (!useNdpi) {
    notice(`libndpi is turned off: ${effect}.`);
    return null;
  }
  try {
    return new NdpiInspector(loadNdpi(), capacity);
  } catch (error) {
    if (!(error instanceof NdpiUnavailable)) throw error;
    notice(`${error.message}: ${effect}. Install libndpi 4.2 (Debian: libndpi4.2) to name them.`);
    return null;
  }
}

/**
 * Reads every file and library that it will need, so privileges can be dropped afterwards.
 * An instance belongs to one thread. A bad protocol file is a `UserError`.
 */
export function createClassifier(options: ClassifierOptions): CountingClassifier {
  const { capacity, rulesFile, notice } = options;
  const rules = rulesFile ? new UserRules(readProtocolFile(rulesFile, notice), capacity) : null;
  // The table of domains is read on first use.
  serviceOfDomain('');
  return new LayeredClassifier(capacity, rules, openNdpi(options), notice);
}
