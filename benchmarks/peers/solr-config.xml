<?xml version="1.0" encoding="UTF-8"?>
<!-- The caches of Solr's _default config set. A load is committed once, at its end. -->
<config>
  <luceneMatchVersion>9.12</luceneMatchVersion>
  <schemaFactory class="ClassicIndexSchemaFactory"/>
  <updateHandler class="solr.DirectUpdateHandler2">
    <updateLog/>
    <autoCommit>
      <maxTime>60000</maxTime>
      <openSearcher>false</openSearcher>
    </autoCommit>
  </updateHandler>
  <query>
    <filterCache size="512" autowarmCount="0"/>
    <queryResultCache size="512" autowarmCount="0"/>
    <documentCache size="512" autowarmCount="0"/>
  </query>
  <requestHandler name="/select" class="solr.SearchHandler"/>
</config>
