// Every file of bindings, in the order of the reference.
import type { Subject } from './binding.js';
import { files } from './files.js';
import { pages } from './pages.js';

export const SUBJECTS: Subject[] = [pages, files];
