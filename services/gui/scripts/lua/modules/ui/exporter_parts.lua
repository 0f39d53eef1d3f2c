-- What the list of exporting routers and the page of one router share.
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'

local exporter_parts = {}

local SILENT_SECONDS = 120
local NOTABLE_SKEW_SECONDS = 10

function exporter_parts.state(exporter, now)
  if now - exporter.lastHeard > SILENT_SECONDS then return parts.tag('silent', 'bad') end
  if #exporter.missingTemplates > 0 then return parts.tag('waiting for templates', 'warn') end
  return exporter.records == 0 and parts.tag('no flows yet', 'warn') or parts.tag('live', 'good')
end

function exporter_parts.sampling(exporter)
  local rates = list.map(exporter.samplingRates, function(rate) return '1:' .. format.count(rate) end)
  return #rates > 0 and table.concat(rates, ', ') or format.NONE
end

function exporter_parts.record_rate(per_second)
  return (per_second > 0 and per_second < 10 and string.format('%.1f', per_second) or format.count(per_second)) .. '/s'
end

--- A count that should be 0.
function exporter_parts.loss(count) return count > 0 and parts.tag(format.count(count), 'bad') or '0' end

local function template_name(template) return template.id .. ' in domain ' .. template.domain end

--- What is wrong with a router, and what to do about it.
function exporter_parts.warnings(exporter)
  local skew = math.abs(exporter.clockSkew)
  return list.map({
    #exporter.missingTemplates > 0
      and 'Data is held until these templates arrive: '
        .. table.concat(list.map(exporter.missingTemplates, template_name), '; ')
        .. '. Have the router send its templates each minute.',
    exporter.assumedRateRecords > 0
      and 'No sampling rate was known for '
        .. format.counted(exporter.assumedRateRecords, 'record')
        .. ', so the default was used. If the router samples, have it export its sampler table, or set --default-sampling-rate.',
    skew >= NOTABLE_SKEW_SECONDS
      and "The router's clock is " .. format.duration(skew) .. (exporter.clockSkew > 0 and ' ahead' or ' behind') .. '. Set it by NTP.',
  }, function(text) return text and parts.note('warn', text) end)
end

return exporter_parts
