<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.platterfs</groupId>
    <artifactId>platter-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../..</relativePath>
  </parent>

  <artifactId>org.platterfs.support.conformance</artifactId>
  <description>Tests a driver against the SPI's contract. It is a library for tests, and no bundle.</description>

  <properties>
    <maven.javadoc.skip>false</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.block.file</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.block.memory</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.fs.host</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.fs.memory</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
      <version>8.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>compile</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <scope>compile</scope>
    </dependency>
  </dependencies>
</project>
