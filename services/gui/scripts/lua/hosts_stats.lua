-- The hosts in memory. ntopng's parameters become a filter, which the user can then edit.
local filter = require 'ui.filter'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local MODES = { 'all', 'local', 'remote' }
local mode = url.choice('mode', MODES)

local function preset()
  -- ntopng numbers its applications as well as naming them.
  local protocol = url.integer('protocol', 0, 65535)
  return {
    replaces = { 'protocol', 'net', 'asn', 'country', 'vlan' },
    text = filter.all({
      filter.test('app', protocol and interface.getNdpiProtoName(protocol) or url.param('protocol')),
      filter.test('net', url.param('net')),
      filter.test('asn', url.param('asn')),
      filter.test('country', url.param('country')),
      filter.test('vlan', url.param('vlan')),
    }),
  }
end

local function mode_choice(value)
  local href = url.here({ mode = value ~= 'all' and value, currentPage = false })
  return { text = format.capitalised(value), href = href, current = mode == value }
end

page.show({
  title = 'Hosts',
  live = true,
  build = function()
    local scope = mode ~= 'all' and mode or nil
    local content, answer, text = host_table.build({
      scope = scope,
      preset = preset(),
      empty = mode == 'local' and host_table.no_local_hosts() or nil,
    })
    local export = url.page('export_data', { table = 'hosts', filter = filter.all({ scope, text }) })
    return {
      subtitle = format.counted(answer and answer.total or 0, mode == 'all' and 'host' or mode .. ' host'),
      actions = {
        parts.segments('Location', list.map(MODES, mode_choice)),
        parts.button({ text = 'Export', icon = 'download', href = export }),
      },
      content,
    }
  end,
})
