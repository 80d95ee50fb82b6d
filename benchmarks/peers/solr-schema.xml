<?xml version="1.0" encoding="UTF-8"?>
<!-- CJK bigrams, with single characters too, or a query of one character would find nothing. -->
<schema name="bigrams" version="1.7">
  <fieldType name="string" class="solr.StrField"/>
  <fieldType name="long" class="solr.LongPointField"/>
  <fieldType name="cjk" class="solr.TextField" positionIncrementGap="100">
    <analyzer type="index">
      <tokenizer name="standard"/>
      <filter name="lowercase"/>
      <filter name="cjkBigram" outputUnigrams="true"/>
    </analyzer>
    <analyzer type="query">
      <tokenizer name="standard"/>
      <filter name="lowercase"/>
      <filter name="cjkBigram"/>
    </analyzer>
  </fieldType>
  <field name="id" type="string"/>
  <field name="_version_" type="long" indexed="false" stored="false"/>
  <field name="title" type="cjk"/>
  <field name="text" type="cjk"/>
  <dynamicField name="*_facet" type="string" stored="false"/>
  <uniqueKey>id</uniqueKey>
</schema>
