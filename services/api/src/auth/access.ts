import { SetMetadata, type CustomDecorator } from '@nestjs/common';

export type AccessLevel = 'public' | 'user' | 'admin';

/** A route that serves many files decides by the request's path, which is canonical by then and has no prefix. */
export type AccessRule = AccessLevel | ((path: string) => AccessLevel);

export const ACCESS = 'wiretop:access';

/** Who may use a route, or each route of a controller. A route without it is refused to everyone. */
export const Access = (rule: AccessRule): CustomDecorator => SetMetadata(ACCESS, rule);
