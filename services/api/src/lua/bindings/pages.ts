import { checkHeader } from '../sandbox/raw-response.js';
import { escapeHtml } from '../templates/html.js';
import { renderTemplate } from '../templates/render.js';
import { fromLatin1, toLatin1 } from '../vm/bytes.js';
import {
  anything,
  bind,
  bytes,
  fields,
  luaTable,
  luaValue,
  number,
  optional,
  Results,
  text,
  type Subject,
} from './binding.js';
import { rest } from './rest.js';

const percentEncode = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** So that the text may stand inside a `<script>` element. */
const escapeMarkup = (json: string): string =>
  json.replace(/[<>&]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);

export const pages: Subject = {
  title: 'Building pages',
  bindings: [
    bind({
      name: 'wiretop.get',
      params: { path: text, query: optional(fields) },
      doc:
        'Any GET route of the REST API, without `/api/v1`, as tables. Paging, sorting and filtering run on the ' +
        'server. On failure: nil, the message, and `{status, code, message, column}`.',
      call({ path, query }, run) {
        const { body, error } = rest(run, 'GET', path, query);
        return error ? new Results(null, error.message, error) : body;
      },
    }),
    bind({
      name: 'wiretop.render',
      params: { name: text, data: optional(luaTable) },
      doc: 'The template `templates/NAME.html`, filled in, as a string.',
      call: ({ name, data }, _, L) => renderTemplate(L, name, data),
    }),
    bind({
      name: 'wiretop.respond',
      params: { status: number, content_type: text, body: optional(bytes), headers: optional(fields) },
      doc: 'Sets the response, in place of anything printed. The script carries on.',
      call({ status, content_type: type, body = new Uint8Array(0), headers = {} }, run) {
        if (!Number.isInteger(status) || status < 200 || status > 599) throw new Error(`${status} is no HTTP status`);
        run.budget.checkOutput(body.length);
        const all = Object.entries({ 'Content-Type': type, ...headers });
        run.response = { status, body, headers: all.map(([name, value]) => checkHeader(name, String(value))) };
      },
    }),
    bind({
      name: 'wiretop.forward',
      params: { path: text, query: optional(fields) },
      doc:
        'Has a GET route of the REST API answer the request once the script has ended. That answer is streamed, ' +
        "and the script's limits do not apply to it.",
      call({ path, query }, run) {
        run.response = { status: 200, headers: [], body: new Uint8Array(0), forward: { path, query } };
      },
    }),
    bind({
      name: 'wiretop.json',
      params: { value: anything },
      doc: 'JSON text, with `<`, `>` and `&` escaped. An empty table is `[]`, unless it arrived as an object.',
      call: ({ value }) => escapeMarkup(JSON.stringify(value ?? null)),
    }),
    bind({
      name: 'wiretop.parse_json',
      params: { text, null: optional(luaValue) },
      doc: 'The value of JSON text, with `null` (by default nil) for each null. On failure: nil and the message.',
      call({ text, null: replacement }) {
        try {
          return JSON.parse(text, replacement && ((_, value: unknown) => value ?? replacement)) as unknown;
        } catch (error) {
          return new Results(null, (error as SyntaxError).message);
        }
      },
    }),
    bind({
      name: 'wiretop.escape',
      params: { text: optional(bytes) },
      doc: 'Text made safe for HTML content and quoted attributes. Nil gives `""`.',
      call: ({ text }) => (text ? fromLatin1(escapeHtml(toLatin1(text))) : ''),
    }),
    bind({
      name: 'wiretop.url_encode',
      params: { text: optional(bytes) },
      doc: 'Text made safe as one path segment or query value. Nil gives `""`.',
      call: ({ text }) => (text ? toLatin1(text).replace(/[^\w.~-]/g, percentEncode) : ''),
    }),
    bind({
      name: 'wiretop.log',
      params: { text },
      doc: "Writes a line to the api's log.",
      call: ({ text }, run) => run.log('info', text),
    }),
  ],
};
