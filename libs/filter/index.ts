export { FILTER_FIELDS, FILTER_KEYWORDS, type FilterField } from './fields.js';
export { parseFilter } from './parse.js';
export { compileFlowFilter, compileHostFilter } from './predicates.js';
export type { Filter, Subject } from './syntax.js';
export { MAX_FILTER_LENGTH, quoteFilterValue } from './tokens.js';
