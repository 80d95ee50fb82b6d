<?xml version="1.0" encoding="UTF-8"?>
<config>
  <luceneMatchVersion>9.12</luceneMatchVersion>
  <schemaFactory class="ClassicIndexSchemaFactory"/>
  <updateHandler class="solr.DirectUpdateHandler2">
    <updateLog/>
    <!-- Keeps the log short. Only unioncat's own commits make anything visible. -->
    <autoCommit>
      <maxTime>60000</maxTime>
      <openSearcher>false</openSearcher>
    </autoCommit>
  </updateHandler>
  <query>
    <filterCache size="256" autowarmCount="0"/>
  </query>
  <requestDispatcher>
    <requestParsers formdataUploadLimitInKB="8192"/>
  </requestDispatcher>
  <requestHandler name="/select" class="solr.SearchHandler"/>
</config>
