-- Hosts summed by network, country, AS, VLAN, operating system, vendor or named group, and the servers of HTTP.
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local groups_page = {}

local PRIVATE = 'Private or unknown'

-- `by` is both the API's dimension and the filter's field.
local GROUPINGS = {
  { script = 'network_stats', by = 'network', tab = 'Networks', heading = 'Local network', shows_key = true },
  {
    script = 'country_stats',
    by = 'country',
    tab = 'Countries',
    heading = 'Country',
    shows_key = true,
    without = PRIVATE,
  },
  {
    script = 'as_stats',
    by = 'asn',
    tab = 'ASes',
    heading = 'Autonomous system',
    shows_key = true,
    prefix = 'AS',
    without = PRIVATE,
  },
  { script = 'vlan_stats', by = 'vlan', tab = 'VLANs', heading = 'VLAN', without = 'Untagged' },
  { script = 'os_stats', by = 'os', tab = 'Systems', heading = 'Operating system' },
  { script = 'vendor_stats', by = 'vendor', tab = 'Vendors', heading = 'Vendor of the MAC' },
  { script = 'group_stats', by = 'group', tab = 'Named groups', heading = 'Group' },
  { script = 'http_servers_stats', tab = 'HTTP servers' },
}

-- The filter language cannot ask for a missing fact, only for none of the possible ones.
local WITHOUT_VALUE = { country = 'country !~ "*"', asn = 'not asn > 0', os = 'os !~ "*"', vendor = 'vendor !~ "*"' }

local function no_named_groups()
  local remedy = data.is_admin and { 'Put hosts and networks in ', parts.link('groups', url.page('admin/groups')), ' first.' }
  return parts.empty('No host in memory is in a group', remedy or 'An administrator can make groups.', 'tags')
end

local function columns(grouping)
  local function hosts_url(group)
    return links.hosts_url(filter.test(grouping.by, group.key) or WITHOUT_VALUE[grouping.by])
  end
  local function figure(label, sort, priority, text_of)
    local function cell(group)
      return links.figure(text_of(group), hosts_url(group) .. '&sort=-' .. (sort == 'hosts' and 'bytes' or sort))
    end
    return { label = label, class = 'number', sort = sort, priority = priority, cell = cell }
  end
  local function name_cell(group)
    local label = (group.key or 0) == 0 and grouping.without or group.label
    local code = grouping.shows_key and group.key and (grouping.prefix or '') .. group.key
    return parts.pair(
      parts.link(label, hosts_url(group), 'name'),
      code ~= label and code and parts.text(code, 'aside wide-only')
    )
  end
  return {
    { label = grouping.heading, class = 'fill wider', sort = 'label', ascending = true, cell = name_cell },
    figure('Hosts', 'hosts', nil, function(group) return format.count(group.hosts) end),
    { label = 'Direction', class = 'narrow', priority = 3, cell = host_table.direction_bar },
    figure('Sent', 'sent', 2, function(group) return format.bytes(group.sent.bytes) end),
    figure('Received', 'received', 2, function(group) return format.bytes(group.received.bytes) end),
    data.has_rates() and figure(
      'Rate',
      'rate',
      nil,
      function(group) return group.rate > 0 and format.rate(group.rate) or format.NONE end
    ),
    figure('Traffic', 'bytes', nil, function(group) return format.bytes(group.bytes) end),
  }
end

local function group_table(grouping)
  return (
    tables.paged({
      label = 'Groups',
      path = data.path('/host-groups'),
      query = { by = grouping.by },
      columns = columns(grouping),
      examples = filter.HOST_EXAMPLES,
      key = function(group) return group.key or group.label end,
      empty = grouping.by == 'network' and host_table.no_local_hosts() or grouping.by == 'group' and no_named_groups() or nil,
    })
  )
end

--- Shows the grouping of the script that calls it, or what `build` returns.
function groups_page.show(build)
  local chosen = list.find(GROUPINGS, function(grouping) return grouping.script == url.script end)
  page.show({
    title = 'Host groups',
    section = GROUPINGS[1].script,
    live = true,
    build = function()
      return {
        tabs = parts.tabs(
          'Group by',
          list.map(
            GROUPINGS,
            function(grouping)
              return { text = grouping.tab, href = url.page(grouping.script), current = grouping == chosen }
            end
          )
        ),
        (build or group_table)(chosen),
      }
    end,
  })
end

return groups_page
