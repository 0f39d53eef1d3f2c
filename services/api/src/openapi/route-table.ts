import { Inject, Injectable, RequestMethod, type Type } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import { ACCESS, type AccessRule } from '../auth/access.js';
import { DESCRIPTION, INPUTS, type RouteDescription, type RouteInputs } from '../http/valid.js';

export interface Route {
  /** Such as `FlowsController.list`. */
  handler: string;
  method: string;
  /** As Express spells it: `/api/v1/users/:name`. */
  path: string;
  status: number;
  access?: AccessRule;
  inputs: RouteInputs;
  description?: RouteDescription;
}

const pathsOf = (target: object): string[] => [Reflect.getMetadata(PATH_METADATA, target) ?? []].flat();

function routesOf(controller: Type, name: string): Route[] {
  const handler = controller.prototype[name] as object;
  const read = <Value>(key: string): Value | undefined => Reflect.getMetadata(key, handler);
  const method = RequestMethod[read<RequestMethod>(METHOD_METADATA) ?? RequestMethod.GET];
  return pathsOf(controller).flatMap((base) =>
    pathsOf(handler).map((own) => ({
      handler: `${controller.name.replace(/^_|\d+$/g, '')}.${name}`,
      method,
      path: `/${`${base}/${own}`.split('/').filter(Boolean).join('/')}`,
      status: read<number>(HTTP_CODE_METADATA) ?? (method === 'POST' ? 201 : 200),
      access: read<AccessRule>(ACCESS) ?? Reflect.getMetadata(ACCESS, controller),
      inputs: read<RouteInputs>(INPUTS) ?? {},
      description: read<RouteDescription>(DESCRIPTION),
    })),
  );
}

/** Every route of every module, read from the decorators that also serve and guard it. */
@Injectable()
export class RouteTable {
  constructor(@Inject(ModulesContainer) private readonly modules: ModulesContainer) {}

  all(): Route[] {
    const scanner = new MetadataScanner();
    return [...this.modules.values()]
      .flatMap((module) => [...module.controllers.values()].map(({ metatype }) => metatype as Type))
      .flatMap((controller) =>
        scanner.getAllMethodNames(controller.prototype).flatMap((name) => routesOf(controller, name)),
      );
  }
}
