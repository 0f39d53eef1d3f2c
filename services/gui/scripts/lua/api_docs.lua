-- The REST API, from its OpenAPI document.
local data = require 'ui.data'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local METHODS = { 'get', 'post', 'put', 'patch', 'delete' }
local METHOD_TONES = { get = 'info', delete = 'bad' }
local MAX_DEPTH = 3

local function type_name(schema)
  if schema.anyOf then return table.concat(list.map(schema.anyOf, type_name), ' or ') end
  if schema.enum then
    return table.concat(list.map(schema.enum, function(value) return wiretop.json(value) end), ' or ')
  end
  if schema.type == 'array' then return schema.items and 'list of ' .. type_name(schema.items) or 'list' end
  return type(schema.type) == 'table' and table.concat(schema.type, ' or ') or schema.type or 'any'
end

local function properties_of(schema)
  if schema.anyOf then return list.map(schema.anyOf, properties_of)[1] end
  return schema.items and properties_of(schema.items) or schema.properties
end

--- A row for each key, with nested keys as `client.ip`.
local function add_fields(rows, schema, prefix, depth)
  for name, property in pairs(depth <= MAX_DEPTH and properties_of(schema) or {}) do
    rows[#rows + 1] = { name = prefix .. name, type = type_name(property), help = property.description }
    add_fields(rows, property, prefix .. name .. '.', depth + 1)
  end
  return rows
end

local function body_section(title, body)
  local json = body and body.content and body.content['application/json']
  if not json then
    return body and body.content and { title = title .. ': ' .. table.concat(list.keys(body.content), ', ') }
  end
  return { title = title .. ': ' .. type_name(json.schema), rows = add_fields({}, json.schema, '', 1) }
end

local function route_part(path, method, operation)
  local parameters = list.map(operation.parameters, function(parameter)
    local kind = type_name(parameter.schema) .. (parameter.required and ', required' or '')
    return { name = parameter.name, type = kind, help = parameter.description }
  end)
  local alternatives = operation['x-requires-one-of']
  local status = list.keys(operation.responses)[1]
  local address = path:gsub('^(/api/v1/interfaces/){id}', data.interface and '%1' .. data.interface.id or '%0')
  local needs_input = address:find('{')
    or alternatives
    or list.find(operation.parameters, function(each) return each.required and each['in'] == 'query' end)
  return {
    part = 'route',
    method = parts.tag(method:upper(), METHOD_TONES[method] or 'warn'),
    path = path,
    summary = operation.summary,
    admin = operation['x-access'] == 'admin',
    try = method == 'get' and not needs_input and url.path(address),
    sections = list.compact({
      #parameters > 0 and { title = 'Parameters' .. (alternatives and ': needs ' .. table.concat(alternatives, ' or ') or ''), rows = parameters },
      body_section('Body', operation.requestBody),
      body_section('Answer ' .. status, operation.responses[status]) or { title = 'Answer ' .. status },
    }),
  }
end

local function panels_by_tag(paths)
  local panels = {}
  for _, path in ipairs(list.keys(paths)) do
    for _, method in ipairs(METHODS) do
      local operation = paths[path][method]
      if operation then
        local tag = operation.tags[1]
        panels[tag] = panels[tag] or parts.panel({ title = tag })
        table.insert(panels[tag], route_part(path, method, operation))
      end
    end
  end
  return list.map(list.keys(panels), function(tag) return panels[tag] end)
end

page.show({
  title = 'REST API',
  interface = false,
  build = function()
    local document = data.get('/openapi.json')
    return {
      subtitle = document.info.description,
      actions = parts.button({ text = 'OpenAPI document', icon = 'braces', href = url.path('/api/v1/openapi.json') }),
      parts.note(nil, {
        'Send a ',
        parts.link('token', url.page('account')),
        'as ',
        parts.text('Authorization: Bearer TOKEN', 'code'),
        'or use HTTP Basic. A failure answers with ',
        parts.text('{"error": {"code", "message"}}', 'code'),
      }),
      panels_by_tag(document.paths),
    }
  end,
})
