-- What the search box finds. A single match, or an exact one, opens at once.
local data = require 'ui.data'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local MAX_HOSTS = 50

local text = (url.param('text') or ''):match('^%s*(.-)%s*$')
local hosts, message, failure
if data.interface then
  hosts, message, failure = wiretop.get(data.path('/search'), { text = text, limit = MAX_HOSTS })
end

local only = hosts and (#hosts == 1 and hosts[1] or list.find(hosts, function(host) return host.key == text end))
if only and not url.param('_live') then return page.redirect(links.host_url(only.key)) end

page.show({
  title = 'Search',
  section = 'hosts_stats',
  build = function()
    data.required(hosts, message, failure)
    local count = #hosts == MAX_HOSTS and 'The busiest ' .. MAX_HOSTS .. ' hosts' or format.counted(#hosts, 'host')
    return {
      subtitle = text ~= '' and count .. ' for “' .. text .. '”',
      parts.panel({
        flush = true,
        tables.plain({
          label = 'Hosts',
          rows = hosts,
          columns = host_table.columns(),
          empty = text == ''
              and parts.empty(
                'Nothing to look for',
                'Type part of an address, a name or a MAC in the top bar.',
                'search'
              )
            or parts.empty('No host found', 'No host in memory has this in its address, name or MAC.', 'search'),
        }),
      }),
    }
  end,
})
