// What is needed only once the catalog has arrived. It is one lazy chunk, requested together with the catalog.
export { CatalogIndex } from "../catalog/catalog-index.js";
export { CatalogSet } from "../catalog/catalog-set.js";
export { checkedCatalog, parseCatalogAsync } from "../catalog/parse-catalog.js";
export { LoadPipeline } from "./load-pipeline.js";
