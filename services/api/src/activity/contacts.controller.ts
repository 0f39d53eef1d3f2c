import { Controller, Get, HttpCode, Inject, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  CONTACT_ROLES,
  CONTACT_SORTS,
  contactHostSchema,
  contactSchema,
  type ContactHost,
} from '../../../../libs/contracts/activity-queries.js';
import { parseHostKey } from '../../../../libs/net/host-key.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import {
  hostParams,
  interfaceParams,
  nameSchema,
  pageQuerySchema,
  pageSchema,
  type HostParams,
  type InterfaceParams,
} from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { ActivityClient } from './activity-client.js';
import { dateQuery, dayIn, type DateQuery } from './date-query.js';

const contactsQuery = pageQuerySchema(CONTACT_SORTS, 'contacts')
  .omit({ filter: true })
  .extend({ ...dateQuery.shape, role: z.enum(CONTACT_ROLES).optional() });
const contactsPage = pageSchema(contactSchema).extend({
  day: z.number(),
  enabled: z.boolean().describe('The historian runs with -D or -E'),
});
const indexQuery = dateQuery
  .extend({ name: nameSchema.optional(), idx: z.coerce.number().int().min(0).optional() })
  .refine(({ name, idx }) => name !== undefined || idx !== undefined, 'expected name or idx')
  .meta({ anyOf: [{ required: ['name'] }, { required: ['idx'] }] });

/** The daily contacts database. */
@Controller('api/v1/interfaces/:id')
export class ContactsController {
  constructor(@Inject(ActivityClient) private readonly client: ActivityClient) {}

  @Get('hosts/:host/contacts')
  @Access('user')
  @Describe("A host's contacts on one day, from the database of -D and -E", contactsPage)
  async list(
    @Valid('params', hostParams) { id, host }: HostParams,
    @Valid('query', contactsQuery) query: z.infer<typeof contactsQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<z.infer<typeof contactsPage>> {
    const { live, stored, today } = await this.client.of(id, caller);
    const key = parseHostKey(host)?.key ?? (await live('timeline', { kind: 'host', name: host }))?.name;
    if (!key) throw new HttpError('not-found', `there is no host "${host}"; give its address`);
    return stored('contacts', { ...query, host: key, day: dayIn(query) ?? today });
  }

  @Get('contact-index')
  @Access('user')
  @Describe("A row of the day's table of hosts, by name or by index", contactHostSchema)
  async index(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', indexQuery) query: z.infer<typeof indexQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<ContactHost> {
    const { stored, today } = await this.client.of(id, caller);
    const host = await stored('contactHost', { ...query, day: dayIn(query) ?? today });
    if (!host) throw new HttpError('not-found', "that day's contacts have no such host");
    return host;
  }

  @Post('contacts/flush')
  @HttpCode(200)
  @Access('admin')
  @Describe("Store the contacts that are on their way, and close the day's file", z.object({ file: z.string() }))
  async flush(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('body', dateQuery) body: DateQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<{ file: string }> {
    const { stored, today } = await this.client.of(id, caller);
    return stored('flushContacts', { day: dayIn(body) ?? today });
  }
}
