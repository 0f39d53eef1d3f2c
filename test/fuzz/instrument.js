// An esbuild plugin that makes the product's code report to tracer.ts. Every line keeps its number.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import ts from 'typescript';

const { SyntaxKind: Kind } = ts;
const SHORT_CIRCUITS = [Kind.AmpersandAmpersandToken, Kind.BarBarToken, Kind.QuestionQuestionToken];
const EQUALITIES = [Kind.EqualsEqualsEqualsToken, Kind.ExclamationEqualsEqualsToken];
const MAX_WORD_LENGTH = 40;

const isOperand = ({ parent }, operators) =>
  ts.isBinaryExpression(parent) && operators.includes(parent.operatorToken.kind);

/** Whether control chooses to run the node, as it does a function's body or one arm of a condition. */
function isBranch(node) {
  const { parent } = node;
  if (ts.isIfStatement(parent)) return node !== parent.expression;
  if (ts.isConditionalExpression(parent)) return node === parent.whenTrue || node === parent.whenFalse;
  if (ts.isCaseOrDefaultClause(parent)) return node === parent.statements[0];
  if (isOperand(node, SHORT_CIRCUITS)) return node === parent.right;
  return node === parent.statement || node === parent.body || (ts.isCatchClause(parent) && node === parent.block);
}

/** The bytes that the node's code looks for in its input, if it is a literal. */
function wordsOf(node) {
  if (ts.isStringLiteralLike(node) && !ts.isImportDeclaration(node.parent)) return [node.text];
  if (ts.isRegularExpressionLiteral(node)) return node.text.match(/\w{2,}/g) ?? [];
  if (ts.isPropertyAssignment(node) && ts.isIdentifier(node.name)) return [node.name.text];
  if (!ts.isNumericLiteral(node) || !/^\d{3,}$/.test(node.text)) return [];
  const digits = Number(node.text).toString(16);
  return [Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex').toString('latin1')];
}

function instrument(path, text, { points, words }) {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const own = (words[path] = []);
  let output = '';
  let copied = 0;
  const insert = (at, code) => {
    output += text.slice(copied, at) + code;
    copied = at;
  };
  const hit = (node) =>
    `__hit(${points.push([path, file.getLineAndCharacterOfPosition(node.getStart()).line + 1]) - 1})`;

  function wrapping(node) {
    if (isOperand(node, EQUALITIES)) {
      if (node === node.parent.left) return ['__left(', ')'];
      if (node === node.parent.right) return ['__right(', ')'];
    }
    if (!isBranch(node)) return ['', ''];
    if (ts.isCaseOrDefaultClause(node.parent)) return [`${hit(node)};`, ''];
    return ts.isStatement(node) || ts.isBlock(node) ? [`{${hit(node)};`, '}'] : [`(${hit(node)},`, ')'];
  }

  function visit(node) {
    own.push(...wordsOf(node).filter((word) => word.length > 0 && word.length <= MAX_WORD_LENGTH));
    const [before, after] = wrapping(node);
    if (before) insert(node.getStart(), before);
    ts.forEachChild(node, visit);
    if (after) insert(node.end, after);
    // Getting past an early return is progress too.
    const siblings = node.parent.statements;
    if (ts.isIfStatement(node) && siblings && siblings.at(-1) !== node) insert(node.end, `;${hit(node)};`);
  }

  ts.forEachChild(file, visit);
  return output + text.slice(copied);
}

/** Fills `map.points` with the file and line of each counter, and `map.words` with each file's literals. */
export const instrumenter = (root, map) => ({
  name: 'instrument',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const name = relative(root, path);
      if (!/^(libs|services)\//.test(name)) return undefined;
      return { contents: instrument(name, readFileSync(path, 'utf8'), map), loader: 'ts' };
    });
  },
});
