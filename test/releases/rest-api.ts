import { openApiDocument } from '../../services/api/src/openapi/openapi-document.js';
import { startRedis } from '../support/redis.js';
import { apiInProcess, routesOf } from '../support/routes.js';

/** The OpenAPI document of this tree, and the routes outside it, such as `GET /metrics`. */
export async function describeRestApi() {
  const redis = await startRedis();
  const app = await apiInProcess(redis);
  const routes = routesOf(app);
  await app.close();
  await redis.stop();
  const others = routes.filter(({ path }) => !path.startsWith('/api/v1/') && !path.includes('*'));
  const document = JSON.parse(JSON.stringify(openApiDocument(routes, '')));
  return { ...document, 'x-other-routes': others.map(({ method, path }) => `${method} ${path}`).sort() };
}

/**
 * What a document means to a client, in sentences. A client may lean on an offer, so none may go. A demand is
 * something that a client must do or cope with, so none may come for a subject that was there before.
 */
class Terms {
  offers = new Set();
  /** Each with its subject, which is an offer. */
  demands = new Map();
  /** The `minimum` and `maximum` of each input; a length counts as a maximum. */
  bounds = new Map();

  constructor({ paths, components, 'x-other-routes': others = [] }) {
    for (const [path, operations] of Object.entries(paths)) {
      for (const [method, operation] of Object.entries(operations)) {
        this.addOperation(`${method.toUpperCase()} ${path}`, operation);
      }
    }
    for (const [name, schema] of Object.entries(components.schemas)) this.addOutput(name, schema);
    for (const name of Object.keys(components.securitySchemes)) this.offers.add(`logging in by ${name}`);
    for (const route of others) this.offers.add(route);
  }

  demand(subject, text) {
    this.demands.set(`${subject} ${text}`, subject);
  }

  addOperation(route, operation) {
    this.offers.add(route);
    if (operation['x-access'] === 'admin') this.demand(route, 'is for administrators');
    if (operation['x-requires-one-of']) this.demand(route, 'needs one of several parameters');
    for (const { name, required, schema } of operation.parameters) {
      if (required) this.demand(route, `needs ${name}`);
      this.addInput(`${route} parameter ${name}`, schema);
    }
    const body = operation.requestBody?.content['application/json'].schema;
    if (body) this.addInput(`${route} body`, body);
    if (body?.required?.length) this.demand(route, 'needs a body');
    for (const [status, { content = {} }] of Object.entries(operation.responses)) {
      this.offers.add(`${route} ${status}`);
      for (const [type, { schema }] of Object.entries(content)) this.addOutput(`${route} ${status} ${type}`, schema);
    }
  }

  addInput(where, schema) {
    this.offers.add(where);
    for (const choice of choicesOf(schema)) {
      const { properties = {}, required = [], minimum = -Infinity } = choice;
      for (const value of choice.enum ?? typesOf(choice)) this.offers.add(`${where} takes ${value}`);
      for (const key of required) this.demand(where, `needs ${key}`);
      const maximum = choice.maximum ?? choice.maxLength ?? choice.maxItems ?? Infinity;
      if (choice.type !== 'null') this.bounds.set(where, { minimum, maximum });
      for (const [key, property] of Object.entries(properties)) this.addInput(`${where}.${key}`, property);
      if (choice.items) this.addInput(`${where}[]`, choice.items);
    }
    if ('default' in schema) this.offers.add(`${where} is ${JSON.stringify(schema.default)} by default`);
  }

  addOutput(where, schema) {
    this.offers.add(where);
    for (const choice of choicesOf(schema)) {
      const { properties = {}, required = [], prefixItems = [], items, additionalProperties: values } = choice;
      for (const type of typesOf(choice)) this.demand(where, `may be ${type}`);
      for (const value of choice.enum ?? []) this.offers.add(`${where} = ${value}`);
      for (const key of required) this.offers.add(`${where}.${key} is always there`);
      for (const [key, property] of Object.entries(properties)) this.addOutput(`${where}.${key}`, property);
      prefixItems.forEach((item, at) => this.addOutput(`${where}[${at}]`, item));
      if (items) this.addOutput(`${where}[]`, items);
      if (values) this.addOutput(`${where}.*`, values);
    }
  }
}

const choicesOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
const typesOf = ({ type = [] }) => [type].flat();

/** What a client of the released API would find broken in the current one, a line each. */
export function restBreaks(released, current) {
  const [before, now] = [new Terms(released), new Terms(current)];
  const isNarrower = ([where, { minimum, maximum }]) =>
    minimum > before.bounds.get(where)?.minimum || maximum < before.bounds.get(where)?.maximum;
  return [
    ...[...before.offers].filter((offer) => !now.offers.has(offer)).map((offer) => `gone: ${offer}`),
    ...[...now.demands]
      .filter(([demand, subject]) => before.offers.has(subject) && !before.demands.has(demand))
      .map(([demand]) => `new: ${demand}`),
    ...[...now.bounds].filter(isNarrower).map(([where]) => `narrower: ${where}`),
  ];
}
