-- One alert, with the ways to its flows and to silence it.
local alert_table = require 'ui.alerts.table'
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local kinds = require 'ui.alerts.kinds'
local links = require 'ui.links'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

-- Stored flows are sliced, and so are looked for a little beyond the alert.
local MARGIN_SECONDS = 60

local function host_facts(host)
  return host and { alert_table.host_link(host), host.name and ' ' .. host.ip, host.mac and ', MAC ' .. host.mac, ' ', links.country(host.country) }
end

local function flow_buttons(alert)
  local ifname = tostring(alert.interface)
  return alert.flowFilter and {
    parts.button({ text = 'Flows', icon = 'arrow-left-right', href = url.page('flows_stats', { ifname = ifname, filter = alert.flowFilter }) }),
    parts.button({ text = 'Stored flows', icon = 'compass', href = url.page('explore', {
      source = alert.interface, filter = alert.flowFilter,
      from = math.max(0, math.floor(alert.flowsSince) - MARGIN_SECONDS), to = alert.closed and math.ceil(alert.last) + MARGIN_SECONDS,
    }) }),
  }
end

local function mute_panel(alert, type_label)
  local function choice(text, mute)
    return parts.button({ text = text, icon = 'bell-slash', href = url.page('admin/alert_mutes', mute) })
  end
  local host, peer = alert.host and alert.host.ip, alert.peer and alert.peer.ip
  return parts.panel({
    title = 'Mute',
    note = 'the next page asks for how long',
    parts.toolbar({
      peer and choice('Like this, between these two', { type = alert.type, risk = alert.risk, host = host, peer = peer }),
      host and choice('Like this, of ' .. host, { type = alert.type, risk = alert.risk, host = host }),
      peer and choice('Like this, of ' .. peer, { type = alert.type, risk = alert.risk, host = peer }),
      choice('Every ' .. (alert.risk or type_label) .. ' alert', { type = alert.type, risk = alert.risk }),
    }),
  })
end

local function view_of(alert)
  local type_label, seen = kinds.label(kinds.TYPES, alert.type), alert.acknowledged
  return {
    title = type_label,
    subtitle = alert.message,
    tags = { kinds.level_tag(alert.level), alert.closed and parts.tag('Closed') or parts.tag('Open', 'bad'), alert.muted and parts.tag('Muted') },
    actions = {
      flow_buttons(alert),
      data.is_admin and alert_table.acknowledge_button(alert),
      data.is_admin and forms.action({
        api = 'DELETE /alerts/' .. alert.id, submit = 'Delete', icon = 'trash', risky = true, done = 'Deleted', next = url.page('show_alerts'),
      }),
    },
    parts.panel({
      parts.facts({
        { 'Interface', alert.interfaceName },
        { 'Host', host_facts(alert.host) },
        { 'Other end', host_facts(alert.peer) },
        { 'Port', alert.traffic and alert.traffic.port and alert.traffic.port > 0 and links.port(alert.traffic.port) },
        { 'Began', parts.time(alert.first) },
        { 'Last seen', parts.time(alert.last) },
        { 'Lasted', alert_table.duration(alert) },
        { 'Closed', alert.closed and parts.time(alert.closed) },
        { 'Limit', alert.limit and format.count(alert.limit) },
        { 'Flows', alert.flowFilter },
        { 'Acknowledged', seen and { parts.time(seen.at), ' by ' .. seen.by } },
      }),
    }),
    data.is_admin and mute_panel(alert, type_label),
  }
end

page.show({
  title = 'Alert',
  section = 'show_alerts',
  live = true,
  interface = false,
  build = function()
    local id = url.param('id')
    if id then return view_of(data.get('/alerts/' .. wiretop.url_encode(id))) end
    return parts.none_chosen('alert', parts.link('Alerts', url.page('show_alerts')))
  end,
})
