-- The filter language in brief, with the fields that the API lists.
local data = require 'ui.data'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local SYNTAX = {
  { '=  !=', 'Equal, not equal. A test without an operator means =. A number may be a range: port 8000-8100.' },
  { '<  <=  >  >=', 'For numbers, which may end in K, M, G or T.' },
  {
    '~  !~',
    'Text matches a pattern, where * is any text and ? one character. With neither, the text contains the value.',
  },
  { 'in (A, B)', 'Equal to one of the values.' },
  { 'not, and, or', 'Join tests, and bind in this order. Parentheses group them.' },
  { 'client, server', 'Before a field that each end has, picks one end. Without it, either end matches.' },
  { 'tcp, udp, icmp, ip6', 'Short for a protocol.' },
}

local function applies_to(field, subject)
  return list.find(field.subjects, function(each) return each == subject end)
end

local function subject_text(field)
  local flows = applies_to(field, 'flow') and (field.sided and 'each end' or 'flows')
  return list.join({ flows, applies_to(field, 'host') and 'hosts' }, ', ')
end

page.show({
  title = 'Filters',
  interface = false,
  build = function()
    return {
      subtitle = 'One language selects flows, hosts and stored flows. Case does not matter.',
      parts.panel({ title = 'Operators', parts.facts(SYNTAX) }),
      parts.panel({
        title = 'Fields',
        flush = true,
        tables.plain({
          label = 'Fields',
          rows = data.get('/filter-fields').fields,
          columns = {
            { label = 'Field', cell = function(field) return parts.text(field.name, 'code') end },
            { label = 'Of', priority = 2, cell = subject_text },
            { label = 'Meaning', class = 'wrap', cell = function(field) return field.help end },
            {
              label = 'Example',
              cell = function(field)
                return parts.link(
                  field.example,
                  (applies_to(field, 'flow') and links.flows_url or links.hosts_url)(field.example),
                  'code'
                )
              end,
            },
          },
        }),
      }),
    }
  end,
})
