import { Controller, Delete, Get, HttpCode, Inject, Patch, Post, Put, UseGuards } from '@nestjs/common';
import { z } from 'zod';
import { newId } from '../../../../libs/alerts/ids.js';
import { CHECK_LIMITS, type CheckLimits } from '../../../../libs/alerts/kinds.js';
import { levelSchema, ruleSchema, type Rule } from '../../../../libs/alerts/schemas.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import { compileFlowFilter, MAX_FILTER_LENGTH } from '../../../../libs/filter/index.js';
import { MAX_VLAN_TAG, parseHostKey } from '../../../../libs/net/host-key.js';
import { Access } from '../auth/access.js';
import { Describe, Valid } from '../http/valid.js';
import { allNetworks } from './all-networks.guard.js';
import { entryParams, notFound, optionalLabel, orNull, type EntryParams } from './requests.js';

/** Leaves room for the tests that an alert's link to its flows adds. */
const MAX_RULE_FILTER_LENGTH = MAX_FILTER_LENGTH / 2;

const hostSchema = z
  .string()
  .transform((text) => parseHostKey(text, MAX_VLAN_TAG)?.spelling)
  .pipe(z.string('expected an address or ADDRESS@VLAN'));

const ruleBody = z
  .strictObject({
    name: optionalLabel,
    interface: orNull(z.number().int().min(0)).describe("An interface's id; null for each interface"),
    host: orNull(hostSchema),
    group: optionalLabel,
    filter: orNull(z.string().trim().min(1).max(MAX_RULE_FILTER_LENGTH)).describe('Selects flows'),
    eachHost: z.boolean().default(false).describe('Count for each member of the group, or each local end of the flows'),
    period: ruleSchema.shape.period,
    metric: ruleSchema.shape.metric.default('bytes'),
    operator: ruleSchema.shape.operator.default('gt'),
    value: z.number().min(0).max(Number.MAX_SAFE_INTEGER),
    level: levelSchema.default('warning'),
  })
  .refine(({ host, group, filter }) => [host, group, filter].filter(Boolean).length === 1, {
    message: 'expected exactly one of host, group and filter',
  });
type RuleBody = z.infer<typeof ruleBody>;

const rulesSchema = z.object({
  items: z.array(ruleSchema),
  problems: z.array(z.string()).describe("Entries of ntopng's hashes that are passed over"),
});

const limitsSchema = z.strictObject(
  Object.fromEntries(
    Object.entries(CHECK_LIMITS).map(([name, { fallback, max, help }]) => [
      name,
      z
        .number()
        .int()
        .min(name.startsWith('scan') ? 2 : 1)
        .max(max)
        .meta({ description: help, default: fallback }),
    ]),
  ),
);

@Controller('api/v1')
@Access('admin')
@UseGuards(allNetworks)
export class RulesController {
  constructor(@Inject(AlertSettings) private readonly settings: AlertSettings) {}

  @Get('alert-rules')
  @Describe("The threshold rules, with ntopng's per-host rules", rulesSchema)
  async list(): Promise<z.infer<typeof rulesSchema>> {
    const [own, { rules, problems }] = await Promise.all([this.settings.rules.all(), this.settings.ntopngRules.read()]);
    return { items: [...own, ...rules], problems };
  }

  @Post('alert-rules')
  @Describe('Add a threshold rule', ruleSchema)
  add(@Valid('body', ruleBody) body: RuleBody): Promise<Rule> {
    return this.store(newId(), body);
  }

  @Put('alert-rules/:entry')
  @Describe('Replace a threshold rule; it counts from nothing again', ruleSchema)
  async replace(
    @Valid('params', entryParams) { entry }: EntryParams,
    @Valid('body', ruleBody) body: RuleBody,
  ): Promise<Rule> {
    if (!(await this.settings.rules.get(entry))) throw notFound('rule of wiretop', entry);
    return this.store(entry, body);
  }

  @Delete('alert-rules/:entry')
  @HttpCode(204)
  @Describe('Remove a threshold rule, and close its alerts')
  async remove(@Valid('params', entryParams) { entry }: EntryParams): Promise<void> {
    const { rules, ntopngRules } = this.settings;
    if (!(await rules.remove(entry)) && !(await ntopngRules.remove(entry))) throw notFound('rule', entry);
  }

  @Get('alert-limits')
  @Describe('The limits of the built-in checks', limitsSchema)
  limits(): Promise<CheckLimits> {
    return this.settings.limits();
  }

  @Patch('alert-limits')
  @Describe('Change some limits of the built-in checks', limitsSchema)
  async changeLimits(@Valid('body', limitsSchema.partial()) changes: Partial<CheckLimits>): Promise<CheckLimits> {
    await this.settings.changeLimits(changes);
    return this.settings.limits();
  }

  private async store(id: string, body: RuleBody): Promise<Rule> {
    // Throws with the column of the error.
    if (body.filter !== null) compileFlowFilter(body.filter);
    const rule: Rule = { id, origin: 'wiretop', ...body, eachHost: body.eachHost && body.host === null };
    await this.settings.rules.put(rule);
    return rule;
  }
}
