-- An interface's totals, as ntopng 1.2's pollers read them. `ifname=all` gives an array.
require 'utils.units'

local function share(count, limit)
  return math.floor(1 + (limit > 0 and count * 100 / limit or 0))
end

local function add_progress(totals, load)
  local counts = { success = load.loadedFiles, open = #load.corruptFiles, file = load.missingFiles, query = 0 }
  totals.on_load = load.state == 'loading'
  for name, count in pairs(counts) do
    totals[name .. (name == 'success' and '_file' or '_error')] = count
    totals[name .. '_pctg'] = load.totalFiles > 0 and math.floor(count * 100 / load.totalFiles) or 0
  end
  if load.totalFiles > 0 then
    totals.historical_if_name = (wiretop.get('/interfaces/' .. tostring(load.source)) or {}).name
    totals.historical_tot_files = tostring(load.totalFiles)
  end
end

local function totals_of(summary)
  local totals = {
    ifname = summary.name,
    packets = summary.packets,
    bytes = summary.bytes,
    drops = summary.drops,
    alerts = ntop.getNumQueuedAlerts(),
    num_flows = summary.flows,
    num_hosts = summary.hosts,
    num_aggregations = summary.aggregations or 0,
    epoch = os.time(),
    uptime = ' ' .. secondsToTime(ntop.getUptime()),
    hosts_pctg = share(summary.hosts, summary.maxHosts),
    flows_pctg = share(summary.flows, summary.maxFlows),
    aggregations_pctg = share(summary.aggregations or 0, summary.maxHosts),
    local2remote = summary.directions.localToRemote.bytes,
    remote2local = summary.directions.remoteToLocal.bytes,
    breed = { Unrated = summary.bytes },
  }
  if summary.load then add_progress(totals, summary.load) end
  return totals
end

local body = '{ }'
if wiretop.request.params.ifname == 'all' then
  local all = {}
  for i, summary in ipairs(assert(wiretop.get('/interfaces'))) do all[i] = totals_of(summary) end
  body = wiretop.json(all)
elseif wiretop.request.interface then
  body = wiretop.json(totals_of(wiretop.request.interface))
end
wiretop.respond(200, 'text/html', body)
