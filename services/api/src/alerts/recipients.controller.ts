import { Controller, Delete, Get, HttpCode, Inject, Post, UseGuards } from '@nestjs/common';
import { z } from 'zod';
import { newId } from '../../../../libs/alerts/ids.js';
import { levelSchema, type Recipient } from '../../../../libs/alerts/schemas.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { Access } from '../auth/access.js';
import { HttpError } from '../http/http-error.js';
import { Describe, Valid } from '../http/valid.js';
import { allNetworks } from './all-networks.guard.js';
import { Courier, LOCAL_SYSLOG } from './delivery/courier.js';
import { DeliveryLog, deliveryRecordSchema } from './delivery/delivery-log.js';
import { entryParams, notFound, optionalLabel, orNull, type EntryParams } from './requests.js';

const urlSchema = z
  .string()
  .trim()
  .max(2048)
  .refine(
    (text) => /^(https?|udp|tcp):\/\//i.test(text) && URL.canParse(text) && new URL(text).hostname !== '',
    'expected http:// or https:// for a webhook, or udp://HOST:PORT or tcp://HOST:PORT for a syslog server',
  );

const recipientBody = z.strictObject({
  name: optionalLabel,
  url: urlSchema,
  minLevel: levelSchema.default('warning'),
  secret: orNull(z.string().max(256)).describe("Signs a webhook's body"),
});

const recipientSchema = deliveryRecordSchema.extend({
  id: z.string(),
  name: z.string(),
  kind: z.enum(['webhook', 'syslog', 'local-syslog']),
  address: z.string().describe('Without the parts of a URL that may hold a secret'),
  minLevel: levelSchema,
  signed: z.boolean(),
  active: z.boolean().describe('False for the local syslog when it is turned off or has no socket'),
});
type RecipientView = z.infer<typeof recipientSchema>;

function whereItIs({ id, url }: Recipient): Pick<RecipientView, 'kind' | 'address'> {
  if (id === LOCAL_SYSLOG) return { kind: 'local-syslog', address: url };
  const { protocol, host, pathname, search } = new URL(url);
  const address = `${protocol}//${host}${pathname.length > 1 || search ? '/…' : ''}`;
  return { kind: protocol.startsWith('http') ? 'webhook' : 'syslog', address };
}

@Controller('api/v1/alert-recipients')
@Access('admin')
@UseGuards(allNetworks)
export class RecipientsController {
  constructor(
    @Inject(AlertSettings) private readonly settings: AlertSettings,
    @Inject(Courier) private readonly courier: Courier,
    @Inject(DeliveryLog) private readonly log: DeliveryLog,
  ) {}

  @Get()
  @Describe(
    "Who gets alerts, and how delivery has gone; the machine's own syslog comes first",
    z.array(recipientSchema),
  )
  async list(): Promise<RecipientView[]> {
    const active = new Set((await this.courier.recipients()).map(({ id }) => id));
    const all = [this.courier.localSyslog, ...(await this.settings.recipients.all())];
    return Promise.all(all.map((recipient) => this.view(recipient, active.has(recipient.id))));
  }

  @Post()
  @Describe('Add a webhook or a syslog server', recipientSchema)
  async add(@Valid('body', recipientBody) body: z.infer<typeof recipientBody>): Promise<RecipientView> {
    const recipient = { ...body, id: newId(), name: body.name || new URL(body.url).host };
    await this.settings.recipients.put(recipient);
    return this.view(recipient, true);
  }

  @Delete(':entry')
  @HttpCode(204)
  @Describe('Remove a recipient, with the messages that wait for it')
  async remove(@Valid('params', entryParams) { entry }: EntryParams): Promise<void> {
    if (!(await this.settings.recipients.remove(entry))) throw notFound('recipient that can be removed', entry);
    await this.log.forget(entry);
  }

  @Post(':entry/test')
  @HttpCode(204)
  @Describe('Send a test message now, once; a failure answers 409 with its cause')
  async test(@Valid('params', entryParams) { entry }: EntryParams): Promise<void> {
    const recipient = entry === LOCAL_SYSLOG ? this.courier.localSyslog : await this.settings.recipients.get(entry);
    if (!recipient) throw notFound('recipient', entry);
    await this.courier.sendTest(recipient).catch((error) => {
      throw new HttpError('conflict', `the test did not reach ${recipient.name}: ${messageOf(error)}`);
    });
  }

  private async view(recipient: Recipient, active: boolean): Promise<RecipientView> {
    const { id, name, minLevel, secret } = recipient;
    return { id, name, ...whereItIs(recipient), minLevel, signed: secret !== null, active, ...(await this.log.of(id)) };
  }
}
