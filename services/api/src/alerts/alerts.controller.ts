import { Controller, Delete, Get, HttpCode, Inject, Patch, Post } from '@nestjs/common';
import { z } from 'zod';
import { AlertStore } from '../../../../libs/alerts/alert-store.js';
import { newId } from '../../../../libs/alerts/ids.js';
import { ALERT_TYPES, rankOf } from '../../../../libs/alerts/kinds.js';
import { scriptAlert } from '../../../../libs/alerts/own-alerts.js';
import { alertViewSchema, levelSchema, typeSchema, type AlertView } from '../../../../libs/alerts/schemas.js';
import type { Page } from '../../../../libs/contracts/traffic-queries.js';
import type { Options } from '../../../../libs/options/options.js';
import { MERGED_ID } from '../../../../libs/contracts/merged-view.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { selectPage, type SortKeys } from '../../../../libs/traffic/select-page.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { filterSchema, pageQuerySchema, pageSchema } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { countAlerts, countsSchema, type AlertCounts } from './alert-counts.js';
import { AlertList } from './alert-list.js';
import { entryParams, notFound, type EntryParams } from './requests.js';

const SORTS: SortKeys<AlertView> = {
  sequence: (alert) => alert.sequence,
  first: (alert) => alert.first,
  last: (alert) => alert.last,
  level: (alert) => rankOf(alert.level),
  type: (alert) => alert.type,
};

const searchQuery = z.object({
  interface: z.string().max(1024).optional().describe("An interface's id, name or label. Scripts' alerts are on all"),
  state: z.enum(['open', 'closed']).optional(),
  type: typeSchema.optional(),
  level: levelSchema.optional().describe('This level or worse'),
  acknowledged: z.stringbool().optional(),
  muted: z.stringbool().optional(),
  host: z.string().max(64).optional().describe('An address or ADDRESS@VLAN, at either end'),
  text: z.string().trim().max(256).optional().describe('Words in the message, the type or a name of a host'),
  filter: filterSchema,
  from: z.coerce.number().optional().describe('Lasted until at least this time, in Unix seconds'),
  to: z.coerce.number().optional().describe('Began no later than this time'),
});
type SearchQuery = z.infer<typeof searchQuery>;

const listQuery = pageQuerySchema(Object.keys(SORTS), 'sequence').extend(searchQuery.shape);
// Strict, so that a mistyped parameter cannot widen a change to every alert.
const changeQuery = z.strictObject(searchQuery.shape);
const countsQuery = searchQuery.extend({ byHost: z.stringbool().optional().describe('Adds `hosts`') });
const acknowledgeBody = z.strictObject({ acknowledged: z.boolean() });
const changedSchema = z.object({ changed: z.number() });
type Changed = z.infer<typeof changedSchema>;

const raiseBody = z.strictObject({
  level: levelSchema,
  message: z.string().min(1).max(1000),
  code: z.number().int().min(0).max(65_535).default(ALERT_TYPES.script.code).describe("The type's number in Lua"),
});

@Controller('api/v1')
@Access('admin')
export class AlertsController {
  constructor(
    @Inject(AlertList) private readonly list: AlertList,
    @Inject(AlertStore) private readonly store: AlertStore,
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(OPTIONS) private readonly options: Options,
  ) {}

  @Get('alerts')
  @Access('user')
  @Describe('A page of alerts, newest first', pageSchema(alertViewSchema))
  async page(
    @Valid('query', listQuery) query: z.infer<typeof listQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<Page<AlertView>> {
    // Ties keep this order.
    const newestFirst = (await this.find(query, caller)).sort((a, b) => b.sequence - a.sequence);
    return selectPage(newestFirst, () => true, SORTS, { sort: '-sequence', ...query });
  }

  @Get('alert-counts')
  @Access('user')
  @Describe('How many alerts match a search', countsSchema)
  async counts(
    @Valid('query', countsQuery) query: z.infer<typeof countsQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<AlertCounts> {
    const [alerts, losses] = await Promise.all([this.find(query, caller), this.store.losses()]);
    return { enabled: !this.options.disableAlerts, ...countAlerts(alerts, query.byHost ?? false), ...losses };
  }

  @Get('alerts/:entry')
  @Access('user')
  @Describe('One alert', alertViewSchema)
  async show(
    @Valid('params', entryParams) { entry }: EntryParams,
    @CurrentCaller() caller: Caller,
  ): Promise<AlertView> {
    const alert = (await this.list.find({}, caller.scope)).find(({ id }) => id === entry);
    if (!alert) throw notFound('alert', entry);
    return alert;
  }

  @Post('alerts')
  @Describe('Raise an alert of your own; it is closed at once', z.object({ id: z.string() }))
  async raise(@Valid('body', raiseBody) body: z.infer<typeof raiseBody>): Promise<{ id: string }> {
    if (this.options.disableAlerts) throw new HttpError('conflict', 'alerts are turned off by -H');
    const alert = scriptAlert({ id: newId(), ...body });
    await this.store.save([{ alert, isNew: true }]);
    return { id: alert.id };
  }

  @Patch('alerts/:entry')
  @Describe('Acknowledge an alert, or take that back', alertViewSchema)
  async acknowledge(
    @Valid('params', entryParams) params: EntryParams,
    @Valid('body', acknowledgeBody) { acknowledged }: z.infer<typeof acknowledgeBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<AlertView> {
    await this.mark([await this.show(params, caller)], acknowledged, caller);
    return this.show(params, caller);
  }

  @Patch('alerts')
  @Describe('Acknowledge all alerts that match a search, or take that back', changedSchema)
  async acknowledgeAll(
    @Valid('query', changeQuery) query: SearchQuery,
    @Valid('body', acknowledgeBody) { acknowledged }: z.infer<typeof acknowledgeBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<Changed> {
    return this.mark(await this.find(query, caller), acknowledged, caller);
  }

  @Delete('alerts/:entry')
  @HttpCode(204)
  @Describe('Delete an alert')
  async remove(@Valid('params', entryParams) params: EntryParams, @CurrentCaller() caller: Caller): Promise<void> {
    await this.store.remove([(await this.show(params, caller)).id]);
  }

  @Delete('alerts')
  @Describe('Delete all alerts that match a search', changedSchema)
  async removeAll(@Valid('query', changeQuery) query: SearchQuery, @CurrentCaller() caller: Caller): Promise<Changed> {
    const ids = (await this.find(query, caller)).map(({ id }) => id);
    await this.store.remove(ids);
    return { changed: ids.length };
  }

  private async find(query: SearchQuery, { scope }: Caller): Promise<AlertView[]> {
    return this.list.find({ ...query, interface: await this.idOf(query.interface) }, scope);
  }

  /** An id need not be of an interface that is monitored now. */
  private async idOf(wanted: string | undefined): Promise<number | undefined> {
    if (wanted === undefined) return undefined;
    const id = /^\d+$/.test(wanted) ? Number(wanted) : (await this.traffic.find(wanted)).summary.id;
    return id === MERGED_ID ? undefined : id;
  }

  /** An earlier acknowledgement keeps its name and time. */
  private async mark(alerts: AlertView[], acknowledged: boolean, { name }: Caller): Promise<Changed> {
    const ids = alerts.filter((alert) => (alert.acknowledged !== null) !== acknowledged).map(({ id }) => id);
    await this.store.acknowledge(ids, acknowledged ? { by: name, at: Date.now() / 1000 } : null);
    return { changed: ids.length };
  }
}
