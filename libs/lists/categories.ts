import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { canonicalAddress } from '../net/ip.js';
import { messageOf, UserError } from '../runtime/errors.js';
import { printable } from '../text/printable.js';
import { readUserLines, unquote } from '../text/user-file.js';
import { findDomain, parseDomain } from './domains.js';
import { describeBadLines, readList, type ListLine } from './list-lines.js';
import { stemOf } from './list-source.js';

const MAX_CATEGORY_LENGTH = 64;
/** What comes with a collection of lists, and is none. */
const NOT_A_LIST = /^(?:\.|readme|licen[cs]e|copying|global_usage)|~$/i;

/** Each list in a folder with its category: `NAME.txt`, or `NAME/domains` as squidGuard's collections have it. */
function listsIn(folder: string): [path: string, category: string][] {
  const names = readdirSync(folder).filter((name) => !NOT_A_LIST.test(name));
  return names.sort().flatMap((name): [string, string][] => {
    const path = join(folder, name);
    if (!statSync(path).isDirectory()) return [[path, stemOf(name)]];
    return readdirSync(path).includes('domains') ? [[join(path, 'domains'), name]] : [];
  });
}

/** A category may hold blanks, so only a comma, a semicolon or a tab starts a further column. */
function secondColumn(line: string): string {
  const cell = /^[^\s,;]+[\s,;]+("[^"]*"|[^,;\t]*)/.exec(line)?.[1] ?? '';
  return printable(unquote(cell.trim()).trim());
}

/** The user's categories of domains. A domain in two lists takes the first. */
export class DomainCategories {
  readonly names = new Set<string>();
  /** One for each file with bad lines. */
  readonly problems: string[] = [];
  private readonly domains = new Map<string, string>();

  static async read(path: string): Promise<DomainCategories> {
    let lists: [string, string][];
    try {
      lists = statSync(path).isDirectory() ? listsIn(path) : [[path, stemOf(path)]];
    } catch (error) {
      throw new UserError(`cannot read the category lists at ${path}: ${messageOf(error)}. Check the value of -c.`);
    }
    const categories = new DomainCategories();
    for (const [file, category] of lists) await categories.readFile(file, category);
    return categories;
  }

  get size(): number {
    return this.domains.size;
  }

  of(name: string): string | undefined {
    return findDomain(this.domains, name);
  }

  private async readFile(path: string, ofFile: string): Promise<void> {
    let current = ofFile;
    const take = ({ text, words, isHostsEntry }: ListLine): boolean => {
      if (isHostsEntry) return words.filter((word) => this.add(word, current)).length > 0;
      const heading = words[0].startsWith('[') && /^\[(.+)\]$/.exec(words.join(' '))?.[1].trim();
      if (heading) current = printable(heading);
      // Published lists mix in the addresses of sites, which no client asks for by name.
      return Boolean(heading || this.add(words[0], secondColumn(text) || current) || canonicalAddress(words[0]));
    };
    const problem = describeBadLines(await readList(path, readUserLines(path, 'category list'), 'a domain', take));
    if (problem) this.problems.push(problem);
  }

  private add(text: string, category: string): boolean {
    const domain = parseDomain(text);
    if (!domain || category.length > MAX_CATEGORY_LENGTH) return false;
    if (!this.domains.has(domain)) this.domains.set(domain, category);
    this.names.add(category);
    return true;
  }
}
