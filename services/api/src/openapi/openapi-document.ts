import { z } from 'zod';
import { productVersion } from '../../../../libs/runtime/install.js';
import { STATUS_OF } from '../http/http-error.js';
import type { Route } from './route-table.js';

type JsonSchema = z.core.JSONSchema.BaseSchema;
type Json = Record<string, unknown>;

const REST_ROOT = '/api/v1/';
const PARAMETER = /:(\w+)/g;

const errorSchema = z.object({
  error: z.object({
    code: z.enum(Object.keys(STATUS_OF)),
    message: z.string(),
    column: z.number().optional().describe('For an error in a filter: where it is, from 1'),
  }),
});

const SECURITY_SCHEMES = {
  token: { type: 'http', scheme: 'bearer', description: 'An API token.' },
  password: { type: 'http', scheme: 'basic' },
  session: {
    type: 'apiKey',
    in: 'cookie',
    name: 'session',
    description: 'A change also needs the header X-CSRF-Token.',
  },
};

function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  const json = z.toJSONSchema(schema, {
    io,
    unrepresentable: 'any',
    override({ jsonSchema }) {
      // Answers may gain keys, and the range of a double says nothing.
      if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  delete json.$schema;
  return json;
}

const jsonContent = (schema: object): Json => ({ 'application/json': { schema } });

function parametersOf({ path, inputs }: Route): Json[] {
  const [params, query] = [inputs.params, inputs.query].map((schema) => (schema ? jsonSchemaOf(schema, 'input') : {}));
  const parameter = (place: string, name: string, required: boolean, property: unknown): Json => {
    const { description, ...schema } = (property ?? { type: 'string' }) as JsonSchema;
    return { name, in: place, required, description, schema };
  };
  return [
    ...[...path.matchAll(PARAMETER)].map(([, name]) => parameter('path', name, true, params.properties?.[name])),
    ...Object.entries(query.properties ?? {}).map(([name, property]) =>
      parameter('query', name, query.required?.includes(name) ?? false, property),
    ),
  ];
}

/** OpenAPI has no word for a rule that spans parameters. */
function alternativesOf({ inputs: { query } }: Route): string[] | undefined {
  return query && jsonSchemaOf(query, 'input').anyOf?.flatMap(({ required = [] }) => required);
}

function contentOf({ description }: Route): Json | undefined {
  const returns = description?.returns;
  if (Array.isArray(returns)) return Object.fromEntries(returns.map((type) => [type, { schema: { type: 'string' } }]));
  return returns && jsonContent(jsonSchemaOf(returns, 'output'));
}

/** `FlowsController.list` has the tag "Flows" and the id "flowsList". */
function operationOf(route: Route): Json {
  const [controller, method] = route.handler.replace('Controller.', '.').split('.');
  const { body } = route.inputs;
  return {
    operationId: controller[0].toLowerCase() + controller.slice(1) + method[0].toUpperCase() + method.slice(1),
    tags: [controller.replace(/\B[A-Z](?=[a-z]{3}|$)/g, (letter) => ` ${letter.toLowerCase()}`)],
    summary: route.description?.summary,
    description: route.access === 'admin' ? 'Administrators only.' : undefined,
    'x-access': route.access,
    security: route.access === 'public' ? [] : undefined,
    parameters: parametersOf(route),
    'x-requires-one-of': alternativesOf(route),
    requestBody: body && { required: true, content: jsonContent(jsonSchemaOf(body, 'input')) },
    responses: {
      [route.status]: { description: route.description?.returns ? 'The answer' : 'Done', content: contentOf(route) },
      default: { description: 'A refusal or a failure', content: jsonContent({ $ref: '#/components/schemas/Error' }) },
    },
  };
}

/** OpenAPI 3.1, whose schemas are the JSON Schema that zod writes. */
export function openApiDocument(routes: Route[], prefix: string): Json {
  const paths: Record<string, Json> = {};
  for (const route of routes.filter(({ path }) => path.startsWith(REST_ROOT))) {
    (paths[route.path.replace(PARAMETER, '{$1}')] ??= {})[route.method.toLowerCase()] = operationOf(route);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'wiretop',
      version: productVersion(),
      description: 'Times are Unix seconds, sizes are bytes, and rates are per second.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url: prefix || '/' }],
    security: Object.keys(SECURITY_SCHEMES).map((name) => ({ [name]: [] })),
    paths,
    components: { securitySchemes: SECURITY_SCHEMES, schemas: { Error: jsonSchemaOf(errorSchema, 'output') } },
  };
}
