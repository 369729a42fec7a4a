export const operationsEntities = [];
