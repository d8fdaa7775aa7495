// Named here so that the rest of the package is left out of what an `import()` loads.
export { externalDataInterceptor, NODE_REGION_CONFIG_OPTIONS, parseKnownFiles } from '@smithy/core/config';
