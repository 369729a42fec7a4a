import { applyDecorators, HttpCode } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { type Role, ROLES } from '../principal.js';

export const API = 'api/v1';

const errorSchema = z.object({
  fault: z.string(),
  status: z.string(),
  message: z.string(),
  problems: z.array(z.object({ path: z.array(z.union([z.string(), z.number()])), message: z.string() })).optional(),
});

export type Permission = readonly Role[] | 'public';
export const ADMIN: Permission = ['admin'];
export const STAFF: Permission = ['operator', 'admin'];
export const TERMINAL: Permission = ['terminal'];
/** The service then limits a terminal user to its own. */
export const EVERYONE: Permission = ROLES;

/** Says who may call a route, and describes it and its answer in the OpenAPI document. */
export function Answers(permission: Permission, summary: string, schema?: z.ZodType): MethodDecorator {
  return applyDecorators(
    HttpCode(200),
    RouteConfig({ permission }),
    ApiOperation({ summary, ...(permission === 'public' && { security: [] }) }),
    ApiExtension('x-roles', permission),
    ApiResponse({ status: 200, description: 'Success', ...(schema && { standardSchema: schema }) }),
    ApiResponse({ status: 'default', description: 'Failure', standardSchema: errorSchema }),
  );
}
