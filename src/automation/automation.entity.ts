export const automationEntities = [];
