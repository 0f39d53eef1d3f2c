-- One host. Its tabs are the files in modules/ui/host_tabs.
local data = require 'ui.data'
local forms = require 'ui.forms'
local host_table = require 'ui.host_table'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local saved_host = require 'ui.saved_host'
local tabs = require 'ui.tabs'
local url = require 'ui.url'

local key = data.host_key()

local function fetch_host() return wiretop.get(data.path('/hosts/' .. wiretop.url_encode(key))) end

--- The host, or nil and the view of it as it was saved.
local function find_host()
  local host, message, failure = fetch_host()
  if host or failure.code ~= 'not-found' then return data.required(host, message, failure) end
  -- A page that is open keeps its last view, which says more.
  local saved = url.param('_live') ~= 'shown' and saved_host.view(key)
  if saved then return nil, saved end
  local reason = 'The host ' .. key .. ' is not in memory: it has gone silent, or was never seen on this interface.'
  data.refuse('not-found', reason, 'No such host')
end

local function rename_form(host)
  return forms.rename({
    api = 'PUT /host-labels/' .. wiretop.url_encode(host.ip),
    subject = host.ip,
    label = host.name,
    help = 'It holds on every interface. Leave it empty to use the name learnt from the network.',
  })
end

-- A host's charts outlast its stay in memory.
if key and data.interface and url.param('page') == 'historical' and not fetch_host() then
  return page.redirect(url.page('history', { host = key, graph_zoom = url.param('graph_zoom') }))
end

page.show({
  title = 'Host',
  section = 'hosts_stats',
  live = key ~= nil,
  build = function()
    if not key then return parts.none_chosen('host', parts.link('Hosts', url.page('hosts_stats'))) end
    local host, saved = find_host()
    if saved then return saved end
    return tabs.fill({
      title = host.name or host.key,
      tags = host_table.kind_tag(host),
      subtitle = list.join({ host.name and host.key, host.vendor, host.os, host.asName }, ' · '),
      actions = {
        data.is_admin and rename_form(host),
        parts.button({
          text = 'Compare',
          icon = 'layout-split',
          href = url.page('hosts_comparison', { hosts = host.key }),
        }),
        parts.button({ text = 'JSON', icon = 'braces', href = url.page('host_get_json', { host = host.key }) }),
      },
    }, 'host_tabs', host, { host = host.key })
  end,
})
